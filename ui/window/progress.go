package window

import (
	"fyne.io/fyne/v2"

	"signoff/assets"
	"signoff/auth/state"
	"signoff/ui/words"
)

var stepLooks = map[state.StepStatus]struct {
	icon assets.Icon
	word string
}{
	state.Waiting: {assets.Waiting, ""},
	state.Running: {assets.SigningOut, "working"},
	state.Done:    {assets.SignedOut, "done"},
	state.Skipped: {assets.NotConnected, "skipped"},
	state.Failed:  {assets.Caution, "not complete"},
}

func (w *Window) progressScreen() screen {
	s := w.state
	parts := []fyne.CanvasObject{header(words.Icon(s), words.Headline(s), text("Stay until the receipt appears. A browser tab may open.", soft))}
	var steps []fyne.CanvasObject
	for _, step := range s.Steps {
		style := soft
		if step.Status == state.Running {
			style = strong
		}
		look := stepLooks[step.Status]
		steps = append(steps, row(12, picture(look.icon, 20), text(words.Step(step.ID), style), styled(look.word, small, fyne.TextWrapOff)))
	}
	if steps != nil {
		parts = append(parts, card(inset(4, 0, column(16, steps...))))
	}
	return screen{name: "progress", body: append(append(parts, w.link()...), w.banners()...)}
}
