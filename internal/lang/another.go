package lang

import (
	"sync"

	"golang.org/x/text/language"
)

// Into gives [Translate] for one of the [Available] languages, and leaves the process's own as it is.
// It is for a file that holds every language. What cannot be read of a catalogue stays English.
func Into(tag, folder string) func(english string) string {
	wanted := language.Make(tag)
	s := &speech{tag: wanted, patterns: sync.OnceValue(readPatterns)}
	s.translations, _ = load(wanted, filesFor(wanted, listFiles(folder)))
	return func(english string) string {
		r := reader{speech: s, seen: map[string]reading{}}
		return r.read(english).text
	}
}
