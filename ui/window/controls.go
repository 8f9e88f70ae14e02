package window

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"signoff/internal/config"
)

type control interface {
	fyne.CanvasObject
	fyne.Focusable
	fyne.Disableable
}

// controls returns what edits a setting, and that with its label as it is shown.
func (w *Window) controls(setting config.Setting, entry config.Entry) ([]control, fyne.CanvasObject) {
	label := text(setting.Label, strong)
	value, change := w.form.edit(setting.Key, cmp.Or(entry.Value, setting.Default))
	switch {
	case setting.IsSwitch():
		box := w.check(setting.Key, setting.Label, value == "true", func(on bool) { change(strconv.FormatBool(on)) })
		return []control{box}, inset(-4, -6, box)
	case setting.List:
		var boxes []control
		line := container.NewHBox()
		for _, trigger := range config.Triggers {
			name := string(trigger)
			box := w.check(name, strings.ToUpper(name[:1])+name[1:], strings.Contains(value, name), func(bool) {
				change(config.ListTriggers(slices.DeleteFunc(slices.Clone(config.Triggers), func(t config.Trigger) bool { return !w.checks[string(t)].Checked })))
			})
			boxes = append(boxes, box)
			line.Add(box)
		}
		return boxes, column(4, label, inset(-4, -6, line))
	case setting.Choices != nil:
		c := &choice{window: w}
		c.ExtendBaseWidget(c)
		c.Options, c.Selected, c.OnChanged = setting.Choices, value, change
		// Fyne's select has no border, and would vanish on the card.
		return []control{c}, column(4, label, on(colorCard, theme.ColorNameInputBorder, 8, inset(1.5, 1.5, c)))
	}
	f := w.field(setting.Key, entry.Value, setting.Default)
	return []control{f}, column(4, label, f)
}

// check is a box that scrolls into view, and leaves other keys to the window.
type check struct {
	widget.Check
	window *Window
}

func (w *Window) check(id, label string, checked bool, changed func(bool)) *check {
	c := &check{window: w}
	c.ExtendBaseWidget(c)
	c.Text, c.Checked, c.OnChanged = label, checked, changed
	w.checks[id] = c
	return c
}

func (c *check) FocusGained() {
	c.Check.FocusGained()
	c.window.reveal(c)
}

func (c *check) TypedKey(key *fyne.KeyEvent) { c.window.typedKey(key) }

// choice is a select that scrolls into view.
type choice struct {
	widget.Select
	window *Window
}

func (c *choice) FocusGained() {
	c.Select.FocusGained()
	c.window.reveal(c)
}

func (c *choice) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape {
		c.window.typedKey(key)
		return
	}
	c.Select.TypedKey(key)
}
