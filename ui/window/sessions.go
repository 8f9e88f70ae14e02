package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"signoff/assets"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/ui/words"
)

// pageSize keeps a rebuild quick, and every card within the keyboard's reach.
const pageSize = 20

func (w *Window) sessionsScreen() screen {
	s := w.state
	parts := slices.Concat([]fyne.CanvasObject{header(words.Icon(s), words.Headline(s), text(words.Summary(s), soft), text(words.TimeLeft(s), soft))}, w.banners())
	if s.Problems.Has(problem.RenewalRefused, problem.BadClient, problem.MissingRole) {
		parts = append(parts, w.verb("sign-in", "Sign in again", widget.MediumImportance, state.Request{Verb: state.SignIn, Fresh: s.Phase == state.SignedIn}).framed())
	}
	for _, each := range s.Notices {
		parts = append(parts, banner(words.Neutral, each, w.verb("dismiss", "Got it", widget.LowImportance, state.Request{Verb: state.Dismiss}).framed()))
	}

	w.page = max(0, min(w.page, (len(s.Sessions)-1)/pageSize))
	shown := s.Sessions[w.page*pageSize : min(len(s.Sessions), (w.page+1)*pageSize)]
	parts = append(parts, w.pager(len(shown)))
	for _, session := range shown {
		parts = append(parts, w.sessionCard(session))
	}
	switch {
	case len(s.Sessions) == 0:
		parts = append(parts, card(inset(20, 20, column(8, picture(assets.Computer, 44),
			text("No list of sessions", centred(strong)), text("You can still sign out. The receipt says what is left.", centred(soft))))))
	case len(s.Sessions) == 1 && !words.Stale(s):
		parts = append(parts, inset(6, 0, text("No other browser or device has a session.", centred(soft))))
	}
	parts = append(parts, offlineCard(s.OfflineApps))

	everywhere := w.verb("everywhere", words.SignOutLabel(s), widget.HighImportance, words.Order(s, state.Everywhere))
	everywhere.Icon = theme.LogoutIcon()
	here := w.verb("here", words.HereLabel, widget.LowImportance, words.Order(s, state.Here))
	return screen{name: "sessions", body: parts, footer: []fyne.CanvasObject{everywhere.large(), container.NewGridWithColumns(2, here.framed(), w.whyButton())}}
}

func (w *Window) pager(shown int) fyne.CanvasObject {
	total, first := len(w.state.Sessions), w.page*pageSize
	if total <= pageSize {
		return nil
	}
	turn := func(label string, by int, possible bool) fyne.CanvasObject {
		b := w.button(label, label, widget.MediumImportance, func() {
			w.page += by
			w.draw()
		})
		if !possible {
			b.Disable()
		}
		return b.framed()
	}
	return row(12, turn("Previous", -1, first > 0), text(fmt.Sprintf("%d to %d of %d", first+1, first+shown, total), centred(soft)), turn("Next", 1, first+shown < total))
}

func (w *Window) sessionCard(s state.Session) fyne.CanvasObject {
	icon := assets.Computer
	if s.Mobile {
		icon = assets.Phone
	}
	title := text(words.Device(s), strong)
	if s.Current {
		title = container.NewHBox(container.NewCenter(styled(fit(words.Device(s), 160), strong, fyne.TextWrapOff)), inset(-2, 4, chip("This browser", colorTint, colorAccent)))
	}
	end := w.verb("end "+s.ID, "End", widget.MediumImportance, words.End(s.ID))
	details := column(3, title, text(s.IP+" · "+words.Times(s), small))
	return card(row(12, picture(icon, 36), column(8, row(12, nil, details, end.framed()), sessionApps(s)), nil))
}

func sessionApps(s state.Session) fyne.CanvasObject {
	if len(s.Apps) == 0 {
		return text("No app is signed in through it.", small)
	}
	return appChips(s.Apps)
}

func offlineCard(apps []state.App) fyne.CanvasObject {
	if len(apps) == 0 {
		return nil
	}
	return card(column(8, column(2, text("Offline access", strong), text("These apps need no session, so they can sync in the background.", small)), appChips(apps)))
}

func appChips(apps []state.App) fyne.CanvasObject {
	chips := make([]fyne.CanvasObject, len(apps))
	for i, app := range apps {
		chips[i] = chip(app.Name, colorChip, theme.ColorNameForeground)
	}
	return flow(chips...)
}
