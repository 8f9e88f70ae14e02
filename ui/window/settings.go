package window

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"signoff/internal/config"
	"signoff/ui/words"
)

func (w *Window) openSettings() {
	if !w.inSettings {
		w.inSettings, w.form = true, nil
		w.draw()
	}
}

func (w *Window) closeSettings() {
	w.inSettings, w.form = false, nil
	w.draw()
}

func (w *Window) settingsScreen() screen {
	f := w.needForm()
	out := screen{name: "settings", body: []fyne.CanvasObject{text("Settings", heading)}}
	for _, warning := range w.state.Warnings {
		out.body = append(out.body, banner(words.Caution, warning, nil))
	}
	var rows []fyne.CanvasObject
	for _, setting := range config.Settings {
		entry := config.Entry{Value: setting.Default}
		if i := slices.IndexFunc(w.state.Settings, func(e config.Entry) bool { return e.Key == setting.Key }); i >= 0 {
			entry = w.state.Settings[i]
		}
		control, help := w.control(setting, entry), setting.Help+"."
		if entry.Overruled() {
			control.Disable()
			if help = "Set by " + entry.Where + "."; entry.Source == config.FromPolicy {
				help = "Managed by your organisation."
			}
		} else if out.focus == nil {
			out.focus = control
		}
		framed := fyne.CanvasObject(control)
		if setting.Choices != nil { // Fyne's select has no border, and would vanish on the card
			framed = on(colorCard, theme.ColorNameInputBorder, 8, inset(1.5, 1.5, control))
		}
		rows = append(rows, column(4, text(setting.Label, strong), framed, text(help, small)))
	}
	out.body = append(out.body, card(column(16, rows...)), text("Apps and their sign-out addresses are listed in the settings file.", small))
	cancel := w.button("cancel", "Cancel", widget.MediumImportance, w.closeSettings)
	out.footer = []fyne.CanvasObject{f.banner(), container.NewGridWithColumns(2, cancel.large(), w.submitButton("Save").large())}
	return out
}

type control interface {
	fyne.CanvasObject
	fyne.Focusable
	fyne.Disableable
}

func (w *Window) control(setting config.Setting, entry config.Entry) control {
	if setting.Choices == nil {
		return w.field(setting.Key, entry.Value, setting.Default)
	}
	c := &choice{window: w}
	c.ExtendBaseWidget(c)
	c.Options = setting.Choices
	c.Selected, c.OnChanged = w.form.edit(setting.Key, cmp.Or(entry.Value, setting.Default))
	return c
}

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
