package window

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"signoff/assets"
	"signoff/auth/state"
	"signoff/ui/words"
)

func (w *Window) whyButton() fyne.CanvasObject {
	return w.verb("why", words.WhyLabel, widget.LowImportance, state.Request{Verb: state.Examine}).framed()
}

func (w *Window) examiningScreen() screen {
	return screen{name: "examining", body: append([]fyne.CanvasObject{
		hero(assets.SigningOut, "Looking…", "A browser tab opens for a moment, to see who is signed in there. Nothing is signed out."),
	}, w.link()...), footer: []fyne.CanvasObject{w.helpdesk()}}
}

func (w *Window) walkthroughScreen() screen {
	d := *w.state.Diagnosis
	conclusion := words.Conclusion(d)
	parts := []fyne.CanvasObject{
		header(conclusion.Tone.Icon(), words.WhyLabel, text(conclusion.Text+". "+conclusion.Detail, strong), text("Checked at "+words.Clock(d.At), soft)),
	}
	if w.trouble != nil {
		parts = append(parts, banner(words.Bad, *w.trouble, nil))
	}
	for _, p := range d.Problems {
		parts = append(parts, banner(words.Caution, p, nil))
	}
	parts = append(parts, card(diagram(words.Picture(d))))
	for i, l := range words.Explain(d) {
		lines := []fyne.CanvasObject{text(fmt.Sprintf("%d. %s", i+1, l.Check), strong), text(l.Found, body)}
		if l.Do != "" {
			lines = append(lines, column(1, text("What to do", caption), text(l.Do, body)), column(1, text("Check again", caption), text(l.Again, body)))
		}
		if id := fmt.Sprint("fix ", i+1); l.Fix != nil {
			lines = append(lines, container.NewHBox(w.verb(id, l.FixLabel, widget.HighImportance, state.Request{Verb: state.SignOut, Order: l.Fix}).framed()))
		} else if l.Cause == state.Elsewhere && l.Verdict == state.NotChecked {
			lines = append(lines, container.NewHBox(w.verb(id, "Sign in", widget.MediumImportance, state.Request{Verb: state.SignIn}).framed()))
		}
		parts = append(parts, card(row(10, picture(l.Tone().Icon(), 20), column(7, lines...), nil)))
	}
	done := w.verb("done", "Done", widget.MediumImportance, state.Request{Verb: state.Dismiss})
	again := w.verb("again", "Check again", widget.MediumImportance, state.Request{Verb: state.Examine})
	return screen{name: "walkthrough", body: parts, footer: []fyne.CanvasObject{w.helpdesk(), container.NewGridWithColumns(2, done.large(), again.large())}}
}
