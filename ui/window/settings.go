package window

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"signoff/internal/config"
	"signoff/ui/words"
)

func (w *Window) openSettings() {
	if !w.inSettings {
		w.inSettings, w.desk, w.form = true, nil, nil
		w.draw()
	}
}

func (w *Window) closeForm() {
	w.inSettings, w.desk, w.form = false, nil, nil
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
		controls, shown := w.controls(setting, entry)
		help := setting.Help + "."
		if entry.Overruled() {
			for _, c := range controls {
				c.Disable()
			}
			if help = "Set by " + entry.Where + "."; entry.Source == config.FromPolicy {
				help = "Managed by your organisation."
			}
		} else if out.focus == nil {
			out.focus = controls[0]
		}
		rows = append(rows, column(4, shown, text(help, small)))
	}
	out.body = append(out.body, card(column(16, rows...)), text("Apps and their sign-out addresses are listed in the settings file.", small))
	cancel := w.button("cancel", "Cancel", widget.MediumImportance, w.closeForm)
	out.footer = []fyne.CanvasObject{f.banner(), container.NewGridWithColumns(2, cancel.large(), w.submitButton("Save").large())}
	return out
}
