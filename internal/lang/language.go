package lang

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/text/language"
)

// System is the value of the language setting that follows the OS.
const System = "system"

// speech is a language that has been loaded. A nil one is English.
type speech struct {
	choice choice
	// wanted are the person's languages, the best first. tag is the first that has a catalogue.
	wanted []language.Tag
	tag    language.Tag
	// translations is nil for English, unless an administrator has corrected that.
	translations *translations
	// passedOver is the first fault in its catalogues.
	passedOver error
	// patterns are read only once there is a problem to show.
	patterns func() []pattern
}

type choice struct{ language, folder string }

var inUse atomic.Pointer[speech]

// Use makes a language the whole process's, and lets go of the one before. The language is a tag such as de or
// pt-BR, or [System]. The folder may hold an administrator's catalogues, which go before the built-in ones.
//
// It does nothing if both are as they were. [PassedOver] names a catalogue that has a fault; the rest is in use.
func Use(wanted, folder string) (changed bool) {
	chosen := choice{wanted, folder}
	before := inUse.Load()
	if before != nil && before.choice == chosen {
		return false
	}
	next := &speech{choice: chosen, tag: language.English, patterns: sync.OnceValue(readPatterns)}
	next.wanted = wantedTags(wanted)
	files := listFiles(folder)
	for _, tag := range append(slices.Clip(next.wanted), language.English) {
		fitting := filesFor(tag, files)
		if len(fitting) > 0 {
			next.tag = fitting[len(fitting)-1].tag
			next.translations, next.passedOver = load(next.tag, fitting)
			break
		}
	}
	inUse.Store(next)
	return true
}

// UseEnglish is for a process whose words go into JSON. It leaves [Wanted] as it is, and lasts until the next [Use].
func UseEnglish() {
	english := &speech{tag: language.English}
	before := inUse.Load()
	if before != nil {
		english.wanted = before.wanted
	}
	inUse.Store(english)
}

func wantedTags(wanted string) []language.Tag {
	names := []string{wanted}
	if wanted == System || wanted == "" {
		names = systemLanguages()
	}
	var tags []language.Tag
	for _, name := range names {
		tag, err := parseLocale(name)
		if err == nil {
			tags = append(tags, tag)
		}
	}
	return tags
}

// BareLocale leaves out a POSIX locale's character set and modifier, as in de_DE.UTF-8 or de_DE@euro.
func BareLocale(name string) string {
	name, _, _ = strings.Cut(name, ".")
	name, _, _ = strings.Cut(name, "@")
	return name
}

// parseLocale takes a tag or a POSIX locale.
func parseLocale(name string) (language.Tag, error) {
	name = BareLocale(name)
	if name == "C" || name == "POSIX" {
		return language.English, nil
	}
	return language.Parse(name)
}

// PassedOver is the first fault in the catalogues of the language in use.
func PassedOver() error {
	s := inUse.Load()
	if s == nil {
		return nil
	}
	return s.passedOver
}

// Tag names the language in use, such as en, de or zh-Hans.
func Tag() string {
	s := inUse.Load()
	if s == nil {
		return language.English.String()
	}
	return s.tag.String()
}

// Wanted lists the person's languages as OpenID Connect's ui_locales does, with or without a catalogue.
// It is empty if neither the setting nor the OS names one.
func Wanted() string {
	s := inUse.Load()
	if s == nil {
		return ""
	}
	var names []string
	for _, tag := range s.wanted {
		for _, name := range spellings(tag) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return strings.Join(names, " ")
}

// spellings adds the other name of a Chinese script: Keycloak has called the same language zh-CN and zh-Hans.
func spellings(tag language.Tag) []string {
	base, _ := tag.Base()
	script, _ := tag.Script()
	switch base.String() + "-" + script.String() {
	case "zh-Hans":
		return []string{"zh-CN", "zh-Hans"}
	case "zh-Hant":
		return []string{"zh-TW", "zh-Hant"}
	}
	return []string{tag.String()}
}

// lookUp gives the translation of the message with that id, in the form for count if that is not nil.
func (s *speech) lookUp(id string, count any, english string) string {
	if s == nil || s.translations == nil {
		return english
	}
	return cmp.Or(s.translations.find(id, count), english)
}
