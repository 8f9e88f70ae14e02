package config

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/language"

	"signoff/internal/lang"
)

// languageNames are the built-in languages as people type them: in English, and in the language itself.
var languageNames = map[string]string{
	"auto": lang.System, "default": lang.System, "os": lang.System, lang.System: lang.System,
	"english": "en", "c": "en", "posix": "en",
	"german": "de", "deutsch": "de",
	"french": "fr", "français": "fr", "francais": "fr",
	"spanish": "es", "español": "es", "espanol": "es",
	"portuguese": "pt", "português": "pt", "portugues": "pt", //nolint:misspell // as typed with no accent
	"italian": "it", "italiano": "it",
	"dutch": "nl", "nederlands": "nl",
	"polish": "pl", "polski": "pl",
	"ukrainian": "uk", "українська": "uk", "ua": "uk",
	"japanese": "ja", "日本語": "ja", "jp": "ja",
	"chinese": "zh-Hans", "simplified chinese": "zh-Hans", "中文": "zh-Hans", "简体中文": "zh-Hans", "cn": "zh-Hans",
}

// languageTag takes a tag, a locale such as de_DE.UTF-8, or a name. A language with no catalogue is
// allowed: Keycloak's pages may have it.
func languageTag(value string) (string, error) {
	locale := lang.BareLocale(value)
	named, isName := languageNames[strings.ToLower(locale)]
	if isName {
		return named, nil
	}
	tag, err := language.Parse(locale)
	if err != nil {
		return "", lang.Error("{value} is no language; write system, or a tag such as de or pt-BR", "value", quoted(value))
	}
	return tag.String(), nil
}

// LanguageDir is where an administrator's catalogues are, by the settings' entries.
func LanguageDir(entries []Entry) string {
	folder := entryValue(entries, "language_dir")
	if folder != "" {
		return folder
	}
	if machineDir != "" {
		return filepath.Join(machineDir, "languages")
	}
	// On Windows only an administrator can write beside the program.
	program, err := os.Executable()
	if err != nil {
		return ""
	}
	return filepath.Join(filepath.Dir(program), "languages")
}

// Speak has this process use the language that the entries name, or with no entries the OS's. It is cheap
// when nothing has changed.
func Speak(entries []Entry) (changed bool) {
	wanted := cmp.Or(entryValue(entries, "language"), lang.System)
	return lang.Use(wanted, LanguageDir(entries))
}

// LanguageFault names a catalogue of the language in use that was passed over.
func LanguageFault() error {
	err := lang.PassedOver()
	passedOver, isFile := errors.AsType[lang.FileError](err)
	if isFile {
		return newError(BadLanguageFile, passedOver.File, passedOver.Cause)
	}
	return err
}

// CheckCatalogues names what is passed over among an administrator's catalogues. Only a folder that language_dir names must exist.
func CheckCatalogues(entries []Entry) []Error {
	folder := LanguageDir(entries)
	_, err := os.Stat(folder)
	if errors.Is(err, os.ErrNotExist) && entryValue(entries, "language_dir") == "" {
		return nil
	}
	var faults []Error
	for _, fault := range lang.Check(folder) {
		faults = append(faults, newError(BadLanguageFile, fault.File, fault.Cause))
	}
	return faults
}

func entryValue(entries []Entry, key string) string {
	for _, entry := range entries {
		if entry.Key == key {
			return entry.Value
		}
	}
	return ""
}
