// Package pseudo is a made-up language for tests. It has every message, with no ASCII letter, and half as long
// again: so a plain letter on screen has bypassed the catalogue, and a layout that holds it has room for German.
package pseudo

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"signoff/internal/lang"
)

// Tag is the language's.
const Tag = "eo"

const (
	plain    = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	accented = "áбçđéфğĥíĵķłмñóþφŕšţúνŵχýžÁБÇĐÉФĞĤÍĴĶŁМÑÓÞΦŔŠŢÚИŴЖÝŽ"
)

var (
	word      = regexp.MustCompile(`\{[a-z0-9_]+\}|[A-Za-z]+`)
	plainWord = regexp.MustCompile(`[A-Za-z]{2,}`)
)

// Folder writes the language's catalogue, and returns the value for the language_dir setting.
func Folder(t testing.TB) string {
	t.Helper()
	var messages map[string]map[string]string
	err := json.Unmarshal(lang.EnglishCatalogue(), &messages)
	if err != nil {
		t.Fatal(err)
	}
	for _, forms := range messages {
		for form, english := range forms {
			forms[form] = word.ReplaceAllStringFunc(english, disguise)
		}
	}
	data, _ := json.Marshal(messages)
	folder := t.TempDir()
	err = os.WriteFile(filepath.Join(folder, Tag+".json"), data, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

// Use makes it the process's language until the test ends. The test cannot be a parallel one.
func Use(t testing.TB) {
	t.Helper()
	folder := Folder(t)
	t.Setenv("SIGNOFF_LANGUAGE", Tag)
	t.Setenv("SIGNOFF_LANGUAGE_DIR", folder)
	lang.Use(Tag, folder)
	err := lang.PassedOver()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { lang.Use("en", "") })
}

func disguise(word string) string {
	if word[0] == '{' {
		return word
	}
	letters := []rune(accented)
	var out []rune
	for i, r := range word {
		letter := letters[strings.IndexRune(plain, r)]
		out = append(out, letter)
		if i%2 == 1 {
			out = append(out, letter)
		}
	}
	return string(out)
}

// Bypassed lists the words of a text that came from no catalogue, but for the names that a test gave.
func Bypassed(text string, names ...string) []string {
	longestFirst := slices.SortedFunc(slices.Values(names), func(a, b string) int { return len(b) - len(a) })
	for _, name := range longestFirst {
		text = strings.ReplaceAll(text, name, " ")
	}
	return plainWord.FindAllString(text, -1)
}
