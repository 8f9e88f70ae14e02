package window

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"signoff/auth/state"
)

// button adds what Fyne's lacks for the keyboard: Enter, a focus ring that
// shows on a primary button, and scrolling into view.
type button struct {
	widget.Button
	window *Window
	// id finds it again after the screen is rebuilt.
	id   string
	ring *canvas.Rectangle
}

// button adds one to the screen that is being built.
func (w *Window) button(id, label string, importance widget.Importance, tapped func()) *button {
	b := &button{window: w, id: id, ring: &canvas.Rectangle{FillColor: color.Transparent, CornerRadius: 9, StrokeWidth: 2}}
	b.Text, b.Importance, b.OnTapped = fit(label, 400), importance, tapped
	b.ring.Hide()
	b.ExtendBaseWidget(b)
	w.buttons[id] = b
	return b
}

// verb is a button that sends a request.
func (w *Window) verb(id, label string, importance widget.Importance, req state.Request) *button {
	return w.button(id, label, importance, func() { w.send(req, nil) })
}

// framed is the button as it goes into a layout.
func (b *button) framed() fyne.CanvasObject { return container.NewStack(b, inset(-3, -3, b.ring)) }

// large is framed, for a screen's one main action.
func (b *button) large() fyne.CanvasObject { return tall(46, b.framed()) }

func (b *button) FocusGained() {
	b.ring.StrokeColor = theme.Color(colorAccent)
	b.ring.Show()
	b.ring.Refresh()
	b.window.reveal(b)
}

func (b *button) FocusLost() { b.ring.Hide() }

func (b *button) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeySpace, fyne.KeyReturn, fyne.KeyEnter:
		b.Tapped(nil)
	default:
		b.window.typedKey(key)
	}
}
