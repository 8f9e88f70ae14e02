package window

import (
	"context"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"signoff/assets"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/ui/words"
)

// desk is the Helpdesk screen's own. What an agent looks up is no part of the State, and goes when the screen does.
type desk struct {
	// Name is what found the Case.
	Name    string
	Case    *state.Case
	Asking  bool
	Receipt *state.Receipt
}

func (w *Window) openHelpdesk() {
	w.desk, w.inSettings, w.form = &desk{}, false, nil
	w.draw()
}

// consult sends an agent's request, and hands over its answer if the screen is still open.
func (w *Window) consult(req state.Request, take func(state.State)) {
	d, f := w.desk, w.form
	if f.busy {
		return
	}
	f.busy, f.refusal = true, nil
	w.draw()
	w.background(func() {
		s, err := w.service.Do(context.Background(), req, nil)
		fyne.Do(func() {
			if f.busy, d.Asking = false, false; err == nil {
				take(s)
			} else if !problem.Is(err, problem.Cancelled) {
				f.refusal = new(problem.From(err))
			}
			w.draw()
		})
	})
}

func (w *Window) helpdeskScreen() screen {
	d, f := w.desk, w.needForm()
	name := w.field("user", "", "User name or e-mail address")
	find := func() {
		if typed := strings.TrimSpace(name.Text); typed != "" && !f.busy {
			*d = desk{Name: typed}
			w.consult(state.Request{Verb: state.LookUp, User: typed}, func(s state.State) { d.Case = s.Case })
		}
	}
	name.OnSubmitted = func(string) { find() }
	label := "Find"
	if f.busy {
		label = "Working…"
	}
	out := screen{name: "helpdesk", focus: name, body: []fyne.CanvasObject{
		column(2, text("Helpdesk", heading), text("See and end someone else's sessions. You sign in as yourself, and your own sessions are not touched.", soft)),
		row(8, nil, name, w.button("find", label, widget.MediumImportance, find).framed()), f.banner(),
	}}
	back := w.button("back", "Close", widget.MediumImportance, w.closeForm)
	out.footer = []fyne.CanvasObject{back.large()}
	switch {
	case d.Receipt != nil:
		out.body = append(out.body, receiptParts(*d.Receipt, nil)...)
	case d.Case != nil:
		out.body, out.footer = append(out.body, caseParts(*d.Case)...), w.caseActions(back)
		if d.Asking {
			out.focus = w.buttons["keep"]
		}
	}
	return out
}

func caseParts(c state.Case) []fyne.CanvasObject {
	parts := []fyne.CanvasObject{header(assets.SignedIn, words.Person(c.User), text(c.Email, soft), text(words.Count(len(c.Sessions), "session"), soft))}
	for _, s := range c.Sessions[:min(len(c.Sessions), pageSize)] {
		parts = append(parts, card(column(8, column(3, text(words.Place(s), strong), text(words.Times(s), small)), sessionApps(s))))
	}
	if len(c.Sessions) > pageSize {
		parts = append(parts, text("And "+words.Count(len(c.Sessions)-pageSize, "older session")+".", centred(soft)))
	}
	return append(parts, offlineCard(c.OfflineApps))
}

func (w *Window) caseActions(back *button) []fyne.CanvasObject {
	d := w.desk
	ask := func(asking bool) func() {
		return func() {
			d.Asking = asking
			w.draw()
		}
	}
	if !d.Asking {
		return []fyne.CanvasObject{container.NewGridWithColumns(2, back.large(), w.button("ask", "Sign them out…", widget.HighImportance, ask(true)).large())}
	}
	req := state.Request{Verb: state.SignOutOther, User: d.Name, Order: &state.Order{Scope: state.Everywhere, UserID: d.Case.User.ID}}
	confirm := w.button("confirm", "Sign them out", widget.DangerImportance, func() { w.consult(req, func(s state.State) { d.Receipt = s.Receipt }) })
	return []fyne.CanvasObject{
		text("Sign "+words.Person(d.Case.User)+" out everywhere?", strong), text("Every session ends and every offline token stops. Unsaved work in their apps may be lost.", soft),
		// Cancel takes the place of the button that asked, so a double click signs nobody out.
		container.NewGridWithColumns(2, confirm.large(), w.button("keep", "Cancel", widget.MediumImportance, ask(false)).large()),
	}
}
