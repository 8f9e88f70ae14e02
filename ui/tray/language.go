package tray

import "signoff/internal/config"

// speak follows a change of language, and tells once of a catalogue that is passed over.
// Every view is worded as it is drawn, so the next one is in the new language.
func (t *Tray) speak(settings []config.Entry) {
	if len(settings) == 0 { // not read yet, which is no wish for the OS's language
		return
	}
	config.Speak(settings)
	fault := config.LanguageFault()
	switch {
	case fault == nil:
		t.toldOfCatalogue = ""
	case fault.Error() != t.toldOfCatalogue:
		t.toldOfCatalogue = fault.Error()
		t.report(fault)
	}
}
