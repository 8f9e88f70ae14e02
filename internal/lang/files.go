package lang

import (
	"bytes"
	"cmp"
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/language"
	"golang.org/x/text/transform"
)

// builtIn costs no memory but for the file that is read.
//
//go:embed catalogue/*.json
var builtIn embed.FS

// largestFile is about ten times a whole catalogue.
const largestFile = 4 << 20

// file is one catalogue.
type file struct {
	tag  language.Tag
	name string
	// folder is empty for one that is built in.
	folder string
}

// FileError is an administrator's catalogue that was passed over, whole or in part.
type FileError struct {
	File  string
	Cause error
}

func (e FileError) Error() string { return e.File + ": " + e.Cause.Error() }

// listFiles has the built-in ones first.
func listFiles(folder string) []file {
	var files []file
	add := func(entries []fs.DirEntry, folder string) {
		for _, entry := range entries {
			name, isJSON := strings.CutSuffix(strings.ToLower(entry.Name()), ".json")
			tag, err := language.Parse(name)
			if isJSON && err == nil {
				files = append(files, file{tag, entry.Name(), folder})
			}
		}
	}
	entries, _ := builtIn.ReadDir("catalogue")
	add(entries, "")
	if folder != "" {
		entries, _ = readFolder(folder) // most machines have none
		add(entries, folder)
	}
	return files
}

// Available lists the tags of the languages that have a catalogue.
func Available(folder string) []string {
	var tags []string
	for _, f := range listFiles(folder) {
		tags = append(tags, f.tag.String())
	}
	slices.Sort(tags)
	return slices.Compact(tags)
}

// filesFor lists the catalogues that a reader of a language can read, so that a later one corrects an earlier one.
func filesFor(wanted language.Tag, files []file) []file {
	var general, regional, otherRegions []file
	wantedRegion, _ := wanted.Region()
	for _, f := range files {
		region, confidence := f.tag.Region()
		switch {
		case !isSameWriting(wanted, f.tag):
		case confidence != language.Exact:
			general = append(general, f)
		case region == wantedRegion:
			regional = append(regional, f)
		default:
			otherRegions = append(otherRegions, f)
		}
	}
	if len(general)+len(regional) == 0 {
		return otherRegions
	}
	return append(general, regional...)
}

func isSameWriting(a, b language.Tag) bool {
	baseA, _ := a.Base()
	baseB, _ := b.Base()
	scriptA, _ := a.Script()
	scriptB, _ := b.Script()
	return baseA == baseB && scriptA == scriptB
}

// load gives nil if there is nothing to look up.
func load(tag language.Tag, files []file) (*translations, error) {
	var messages []*i18n.Message
	var firstErr error
	for _, f := range files {
		if f.folder == "" && f.tag == language.English {
			continue // the code has every English message
		}
		read, err := f.messages()
		messages = append(messages, read...)
		if err != nil && firstErr == nil {
			firstErr = FileError{filepath.Join(f.folder, f.name), err}
		}
	}
	if len(messages) == 0 {
		return nil, firstErr
	}
	loaded, err := newTranslations(tag, messages)
	if err != nil {
		last := files[len(files)-1]
		return nil, FileError{filepath.Join(last.folder, last.name), Error("the plural rules of its language are not known")}
	}
	return loaded, firstErr
}

// messages leaves out those that are not translated yet, and those whose arguments are wrong. It reports the first of the latter.
func (f file) messages() ([]*i18n.Message, error) {
	data, err := f.read()
	if err != nil {
		return nil, err
	}
	parsed, err := i18n.ParseMessageFileBytes(data, "catalogue.json", nil)
	syntax, isSyntax := errors.AsType[*json.SyntaxError](err)
	if isSyntax {
		line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
		return nil, Error("line {line} is not JSON: {detail}", "line", line, "detail", syntax)
	}
	if err != nil {
		return nil, err
	}
	var sound []*i18n.Message
	var firstErr error
	for _, message := range parsed.Messages {
		// Polish and Ukrainian have no whole number for the form "other", so translators' tools leave it out.
		message.Other = cmp.Or(message.Other, message.Many)
		if message.Other == "" {
			continue
		}
		err = checkArguments(message)
		if err == nil {
			message.Description = ""
			sound = append(sound, message)
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return sound, firstErr
}

// read takes what Notepad saves too: UTF-16, or UTF-8 with a byte order mark.
func (f file) read() ([]byte, error) {
	if f.folder == "" {
		return builtIn.ReadFile("catalogue/" + f.name)
	}
	data, err := inTime(func() ([]byte, error) { return readFile(filepath.Join(f.folder, f.name)) })
	if err != nil {
		return nil, err
	}
	if len(data) > largestFile {
		return nil, Error("it is larger than {size}", "size", "4 MiB")
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(data) {
		return nil, Error("it is not saved as UTF-8")
	}
	return data, nil
}

// checkArguments keeps a translation from hiding which app or session a sentence is about.
// Only {count} may be left out, as in "one session".
func checkArguments(message *i18n.Message) error {
	wanted := namesButCount(message.ID)
	for _, form := range []string{message.Zero, message.One, message.Two, message.Few, message.Many, message.Other} {
		if form != "" && !slices.Equal(namesButCount(form), wanted) {
			return Error("the translation of “{message}” does not have the same names in braces", "message", message.ID)
		}
	}
	return nil
}

func namesButCount(message string) []string {
	names := slices.DeleteFunc(Arguments(message), func(name string) bool { return name == "count" })
	slices.Sort(names)
	return names
}

// EnglishCatalogue is the file that a translation starts from.
func EnglishCatalogue() []byte {
	data, _ := builtIn.ReadFile("catalogue/en.json")
	return data
}
