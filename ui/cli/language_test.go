package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"signoff/internal/lang"
	"signoff/internal/lang/pseudo"
)

// ownHome gives the test a profile and a settings file of its own.
func ownHome(t *testing.T, settings string) {
	t.Helper()
	home := t.TempDir()
	t.Setenv("SIGNOFF_HOME", home)
	t.Setenv("SIGNOFF_CONFIG", write(t, home, "config.toml", settings))
	t.Cleanup(func() { lang.Use("en", "") })
}

func write(t *testing.T, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	err := os.WriteFile(path, []byte(text), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

type output struct {
	exit           int
	stdout, stderr string
}

func run(t *testing.T, args ...string) output {
	var stdout, stderr strings.Builder
	exit := Run(t.Context(), args, &stdout, &stderr)
	return output{exit, stdout.String(), stderr.String()}
}

func TestTheLanguageIsFoundEvenIfTheSettingsOrTheArgumentsAreWrong(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "sv.json", `{"(Code: {code})": "(Kod: {code})"}`)
	inFile := "language = 'sv'\nlanguage_dir = '" + folder + "'\n"
	for name, c := range map[string]struct {
		settings string
		args     []string
	}{
		"in the file":                {inFile, []string{"config"}},
		"beside a wrong setting":     {inFile + "grace = 'soon'", []string{"config"}},
		"under a wrong flag":         {inFile, []string{"config", "--language", "?"}},
		"as flags":                   {"language = 'en'", []string{"--language", "sv", "config", "--language-dir=" + folder}},
		"as flags, with a bad file":  {"[", []string{"config", "--language=sv", "--language-dir", folder}},
		"after an unknown flag":      {"", []string{"--nonsense", "--language=sv", "--language-dir", folder}},
		"and not after two dashes":   {inFile, []string{"config", "--", "--language=en", "--json"}},
		"and not with JSON held off": {inFile, []string{"config", "--json=false"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("SIGNOFF_LANGUAGE", "")
			ownHome(t, c.settings)

			run(t, c.args...)

			if lang.Tag() != "sv" {
				t.Errorf("it speaks %s", lang.Tag())
			}
		})
	}
}

func TestWithJSONItSpeaksEnglishAndStillAsksKeycloakForThePersonsLanguage(t *testing.T) {
	ownHome(t, "")
	folder := t.TempDir()
	write(t, folder, "sv.json", `{"(Code: {code})": "(Kod: {code})"}`)

	run(t, "config", "--json", "--language=sv", "--language-dir", folder)

	if lang.Tag() != "en" || lang.Wanted() != "sv" {
		t.Errorf("it speaks %s, and asks for %s", lang.Tag(), lang.Wanted())
	}
}

func TestATerminalThatCannotShowUTF8GetsEnglishUnlessTheFlagInsists(t *testing.T) {
	ownHome(t, "")
	pseudo.Use(t)
	for locale, want := range map[string]string{"ja_JP.eucJP": "en", "de_DE.ISO-8859-15@euro": "en", "de_DE.utf8": pseudo.Tag, "C": pseudo.Tag} {
		t.Setenv("LC_ALL", locale)

		run(t, "config")
		unasked := lang.Tag()
		run(t, "config", "--language", pseudo.Tag)

		if unasked != want || lang.Tag() != pseudo.Tag {
			t.Errorf("in %s it speaks %s, and with the flag %s", locale, unasked, lang.Tag())
		}
	}
}

func TestAYesIsInEnglishOrInThePersonsLanguage(t *testing.T) {
	ownHome(t, "")
	folder := t.TempDir()
	write(t, folder, "sv.json", `{"yes": "Ja"}`)
	run(t, "config", "--language=sv", "--language-dir", folder)

	for answer, want := range map[string]bool{"y": true, "YES": true, "ｙ": true, "J": true, "ja": true, "": false, "n": false, "nej": false, "jo": false} {
		if isYes(answer, "[j/N]") != want {
			t.Errorf("%q is not taken for %v", answer, want)
		}
	}
	if isYes("", "/") || isYes("n", "[N/j]") {
		t.Error("a faulty translation makes a yes of a no")
	}
}

func TestABrokenCatalogueIsOneWarningAndStopsNothing(t *testing.T) {
	ownHome(t, "")
	folder := t.TempDir()
	write(t, folder, "sv.json", "{")

	out := run(t, "config", "--language=sv", "--language-dir", folder)

	if out.exit != exitDone || strings.Count(out.stderr, "sv.json") != 1 || !strings.Contains(out.stdout, "client_id") {
		t.Errorf("got %+v", out)
	}
}
