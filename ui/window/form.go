package window

import (
	"maps"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/ui/words"
)

// form outlives a rebuild of its screen, so that nothing typed is lost.
type form struct {
	// edits has the settings that the person changed.
	edits   map[string]string
	busy    bool
	refusal *problem.Problem
}

func (f *form) status() []any {
	if f == nil {
		return nil
	}
	return []any{f.busy, f.refusal}
}

func (f *form) banner() fyne.CanvasObject {
	if f.refusal == nil {
		return nil
	}
	return banner(words.Bad, *f.refusal, nil)
}

func (w *Window) needForm() *form {
	if w.form == nil {
		w.form = &form{edits: map[string]string{}}
	}
	return w.form
}

// edit returns a setting's value as the form has it, and a way to change that.
func (f *form) edit(key, saved string) (string, func(string)) {
	value, edited := f.edits[key]
	if !edited {
		value = saved
	}
	return value, func(value string) {
		if f.edits[key] = value; value == saved {
			delete(f.edits, key)
		}
	}
}

// submit has the tray check and save the edits, and closes the form if it did.
func (w *Window) submit() {
	f := w.form
	if f == nil || f.busy {
		return
	}
	f.busy, f.refusal = true, nil
	w.send(state.Request{Verb: state.Configure, Values: maps.Clone(f.edits)}, func(err error) {
		if f.busy = false; err != nil {
			f.refusal = new(problem.From(err))
		} else if w.form == f {
			w.form, w.inSettings = nil, false
		}
	})
}

func (w *Window) submitButton(label string) *button {
	b := w.button("submit", label, widget.HighImportance, w.submit)
	if w.form.busy {
		b.Text = "Checking…"
	}
	return b
}

// field is an entry that scrolls into view, and leaves Escape to the window.
type field struct {
	widget.Entry
	window *Window
}

func (w *Window) field(key, saved, placeholder string) *field {
	e := &field{window: w}
	e.ExtendBaseWidget(e)
	e.PlaceHolder, e.Wrapping = placeholder, fyne.TextWrap(fyne.TextTruncateClip)
	e.Text, e.OnChanged = w.form.edit(key, saved)
	e.CursorColumn = len([]rune(e.Text))
	e.OnSubmitted = func(string) { w.submit() }
	return e
}

func (e *field) FocusGained() {
	e.Entry.FocusGained()
	e.window.reveal(e)
}

func (e *field) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape {
		e.window.typedKey(key)
		return
	}
	e.Entry.TypedKey(key)
}
