package window

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"signoff/assets"
	"signoff/auth/problem"
)

func (w *Window) setupScreen() screen {
	f := w.needForm()
	address := w.field("issuer", "", "https://sso.example.org/realms/staff")
	next := w.submitButton("Check and continue")
	submit := func() {
		if strings.TrimSpace(address.Text) == "" {
			w.Canvas().Focus(address)
			return
		}
		w.submit()
	}
	next.OnTapped, address.OnSubmitted = submit, func(string) { submit() }

	fields := column(6, text("Address of your Keycloak realm", strong), address,
		text("Paste any address of it: the page where you sign in, or your account page.", small))
	// Few people need this field, so it appears when the server has refused the usual client.
	if _, edited := f.edits["client_id"]; edited || f.refusal != nil && f.refusal.Code == problem.BadClient {
		fields.Add(inset(4, 0, text("Client ID", strong)))
		fields.Add(w.field("client_id", "", "signoff"))
	}
	return screen{
		name: "setup", focus: address, footer: []fyne.CanvasObject{next.large()},
		body: slices.Concat([]fyne.CanvasObject{
			hero(assets.App, "Welcome to Signoff", "Signing out of one app leaves the others signed in. Signoff ends all your sessions with one click, and checks that they are gone."),
			card(fields), f.banner(),
		}, w.banners(problem.Unconfigured)),
	}
}
