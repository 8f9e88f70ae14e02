package lang

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
)

func TestTheBuiltInLanguagesAreThere(t *testing.T) {
	for tag := range strings.FieldsSeq("de en es fr it ja nl pl pt uk zh-Hans") {
		if !slices.Contains(Available(""), tag) {
			t.Errorf("%s is missing", tag)
		}
	}
}

func TestEachTranslationKeepsItsArgumentsCommandsAndPluralForms(t *testing.T) {
	command := regexp.MustCompile("`[^`]*`")
	commandsIn := func(text string) []string { return slices.Sorted(slices.Values(command.FindAllString(text, -1))) }
	english, _ := file{name: "en.json"}.messages()
	isPlural := map[string]bool{}
	for _, m := range english {
		isPlural[m.ID] = m.One != ""
	}
	for _, f := range listFiles("") {
		messages, err := f.messages()
		if err != nil {
			t.Fatalf("%s: %v", f.name, err)
		}
		bundle := i18n.NewBundle(f.tag)
		bundle.MustAddMessages(f.tag, messages...)
		localizer := i18n.NewLocalizer(bundle, f.tag.String())
		for _, m := range messages {
			hasForms, isInUse := isPlural[m.ID]
			if !isInUse {
				t.Errorf("%s has %q, which the source lacks: run `make catalogue`", f.name, m.ID)
			}
			counts := []any{nil}
			if hasForms {
				counts = []any{0, 1, 2, 5, 21, 1_000_000}
			}
			for _, count := range counts {
				got, err := localizer.Localize(&i18n.LocalizeConfig{MessageID: m.ID, PluralCount: count, TemplateParser: template.IdentityParser{}})
				if err != nil || !slices.Equal(commandsIn(got), commandsIn(m.ID)) {
					t.Errorf("%s has %q for %q: %v", f.name, got, m.ID, err)
				}
			}
		}
	}
}

func TestNoOtherAnswerBeginsAsSafeToLeaveDoesInAnyLanguage(t *testing.T) {
	for _, tag := range Available("") {
		_ = speak(t, tag, nil)
		yes := Text("Safe to leave")
		for _, other := range []string{"Not safe to leave", "It may not be safe to leave", "Not known whether it is safe to leave", "Do not leave yet"} {
			said := Text(other)
			if strings.HasPrefix(said, yes) || tag != "en" && said == other {
				t.Errorf("%s has %q for %q, and %q for yes", tag, said, other, yes)
			}
		}
	}
}

func TestEnglishReadsNoCatalogue(t *testing.T) {
	_ = speak(t, "en_GB.UTF-8", nil)
	if inUse.Load().translations != nil {
		t.Error("one is in memory")
	}
}
