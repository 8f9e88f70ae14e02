package lang

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
)

// speak uses a language, with an administrator's files, until the test ends.
func speak(t *testing.T, wanted string, files map[string]string) error {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600)
		if err != nil {
			t.Fatal(err)
		}
	}
	t.Cleanup(func() { inUse.Store(nil) })
	Use(wanted, folder)
	return PassedOver()
}

func equal(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOneFileAddsALanguageAndWhatItLacksStaysEnglish(t *testing.T) {
	err := speak(t, "sv", map[string]string{"sv.json": `{"Hello {name}": "Hej {name}", "Not yet": ""}`})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, Text("Hello {name}", "name", "Ana"), "Hej Ana")
	equal(t, Text("Not yet"), "Not yet")
	equal(t, Plural(1, "{count} pear", "{count} pears"), "1 pear")
	equal(t, Tag(), "sv")
}

func TestANameStaysTextWhateverItHolds(t *testing.T) {
	equal(t, Text("{a} and {b}", "a", "{b} %s {{.X}}", "b", "{a}"), "{b} %s {{.X}} and {a}")
}

func TestPluralsFollowTheLanguagesOwnRules(t *testing.T) {
	_ = speak(t, "pl", map[string]string{"pl.json": `{"{count} pears": {"one": "jedna gruszka", "few": "{count} gruszki", "many": "{count} gruszek"}}`})
	for count, want := range map[int]string{1: "jedna gruszka", 3: "3 gruszki", 5: "5 gruszek", 12: "12 gruszek", 22: "22 gruszki"} {
		equal(t, Plural(count, "{count} pear", "{count} pears"), want)
	}
}

func TestACorrectionMayAddPluralFormsOrTakeThemAway(t *testing.T) {
	_ = speak(t, "sv-FI", map[string]string{
		"sv.json":    `{"{count} pears": "päron", "{count} apples": {"one": "ett äpple", "other": "äpplen"}}`,
		"sv-FI.json": `{"{count} pears": {"one": "ett päron", "other": "flera päron"}, "{count} apples": "frukt"}`,
	})
	equal(t, Plural(1, "{count} pear", "{count} pears"), "ett päron")
	equal(t, Plural(1, "{count} apple", "{count} apples"), "frukt")
}

func TestTheNearestCatalogueIsTaken(t *testing.T) {
	files := map[string]string{
		"sv.json": `{"A": "sv", "B": "sv"}`, "sv-FI.json": `{"A": "sv-FI"}`, "nb_NO.JSON": `{"A": "nb-NO"}`,
		"zh-Hans.json": `{"A": "zh-Hans"}`, "en.json": `{"B": "corrected"}`,
	}
	for wanted, want := range map[string]string{
		"sv": "sv sv", "sv_SE.UTF-8": "sv sv", "sv-FI": "sv-FI sv", "nb": "nb-NO B",
		"zh_CN": "zh-Hans B", "zh-TW": "A corrected", "fi": "A corrected", "C.UTF-8": "A corrected", "!": "A corrected",
	} {
		_ = speak(t, wanted, files)
		equal(t, wanted+": "+Text("A")+" "+Text("B"), wanted+": "+want)
	}
}

func TestKeycloakIsToldOfALanguageThatSignoffLacks(t *testing.T) {
	for wanted, want := range map[string]string{"fi_FI.UTF-8": "fi-FI", "zh-Hans": "zh-CN zh-Hans", "zh_HK": "zh-TW zh-Hant"} {
		_ = speak(t, wanted, nil)
		equal(t, Wanted(), want)
	}
}

func TestACatalogueReadsAsNotepadSavesIt(t *testing.T) {
	const text = "\ufeff{\r\n\"Yes\": \"Jå\"\r\n}\r\n"
	var wide []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{text, string(wide)} {
		err := speak(t, "sv", map[string]string{"sv.json": saved})
		if err != nil {
			t.Error(err)
		}
		equal(t, Text("Yes"), "Jå")
	}
}

func TestAWrongCatalogueIsNamedAndHidesNothing(t *testing.T) {
	for saved, cause := range map[string]string{
		"{\n\"Yes\": \"Ja\",\n}":                "line 3 is not JSON",
		"{\"Yes\": \"J\xe5\"}":                  "not saved as UTF-8",
		strings.Repeat(" ", largestFile+1):      "larger than 4 MiB",
		`{"{app} is open": "Något är öppet"}`:   "“{app} is open” does not have the same names",
		`{"{app} is open": "{appen} är öppen"}`: "“{app} is open” does not have the same names",
	} {
		err := speak(t, "sv", map[string]string{"sv.json": saved})
		passedOver, isFile := errors.AsType[FileError](err)
		if !isFile || filepath.Base(passedOver.File) != "sv.json" || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
		equal(t, Text("{app} is open", "app", "Wiki"), "Wiki is open")
	}
}

func TestAnErrorWrapsItsCause(t *testing.T) {
	err := Error("reading {file}: {cause}", "file", "a.toml", "cause", fs.ErrNotExist)
	equal(t, err.Error(), "reading a.toml: file does not exist")
	if !errors.Is(err, fs.ErrNotExist) {
		t.Error("the cause is lost")
	}
}

func TestListsAndDatesFollowTheCatalogue(t *testing.T) {
	_ = speak(t, "ko", map[string]string{"ko.json": `{
		"{items}, {next}": "{items}·{next}", "{items} and {last}": "{items} 및 {last}", "{items} and {count} more": "{items} 외 {count}개",
		"{day} {month} {time}": "{month} {day}일 {time}", "Mar": "3월"}`})
	equal(t, List([]string{"A", "B", "C"}, 3), "A·B 및 C")
	equal(t, List([]string{"A", "B", "C", "D"}, 3), "A·B 외 2개")
	equal(t, Clock(time.Date(2020, time.March, 4, 9, 5, 0, 0, time.Local)), "3월 4일 09:05")
	equal(t, Sentences("一。", "", "二。", "Three.", "Four."), "一。二。Three. Four.")
}
