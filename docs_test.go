package signoff

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"signoff/auth/problem"
	"signoff/internal/config"
)

var update = flag.Bool("update", false, "rewrite the manual's tables from the code's")

func requireTable(t *testing.T, page, header, rows string) {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	table := header + "\n|---|---|---|\n" + rows
	fresh := regexp.MustCompile(regexp.QuoteMeta(header)+`\n(\|.*\n)*`).ReplaceAllLiteralString(string(text), table)
	if *update {
		if err := os.WriteFile(page, []byte(fresh), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if fresh != string(text) || !strings.Contains(fresh, table) {
		t.Errorf("%s is out of date; run go test . -update", page)
	}
}

func TestTheManualListsEveryProblem(t *testing.T) {
	var rows strings.Builder
	for _, p := range problem.All() {
		fmt.Fprintf(&rows, "| `%s` | %s | %s |\n", p.Code, strings.ReplaceAll(p.Message, "%s", "…"), p.Hint)
	}
	requireTable(t, "docs/problems.md", "| Code | Message | What to do |", rows.String())
}

func TestTheManualListsEverySetting(t *testing.T) {
	var rows strings.Builder
	for _, s := range config.Settings {
		if s.Default != "" {
			s.Default = "`" + s.Default + "`"
		}
		if s.Choices != nil {
			s.Help += ": `" + strings.Join(s.Choices, "` or `") + "`"
		}
		fmt.Fprintf(&rows, "| `%s` | %s | %s |\n", s.Key, s.Default, s.Help)
	}
	requireTable(t, "docs/setup.md", "| Key | Default | Meaning |", rows.String())
}

func TestFyneAppTomlNamesAnIconThatExists(t *testing.T) {
	icon := regexp.MustCompile(`Icon = "(.*)"`).FindStringSubmatch(fyneApp)[1]
	if _, err := os.Stat(icon); err != nil || Meta().Details.ID == "" || !Meta().Migrations["fyneDo"] {
		t.Errorf("%v, %+v", err, Meta())
	}
}
