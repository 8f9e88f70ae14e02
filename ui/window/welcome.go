package window

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"signoff/assets"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/ui/words"
)

func (w *Window) startingScreen() screen {
	return screen{name: "starting", body: []fyne.CanvasObject{hero(assets.App, "One moment…", "If your keyring asks for its password, that is for Signoff.")}}
}

func (w *Window) lostScreen() screen {
	return screen{name: "lost", body: []fyne.CanvasObject{
		hero(assets.Unreachable, "Signoff is not running", "This window cannot tell who is signed in, or sign anyone out."),
		banner(words.Caution, *w.lost, nil),
	}}
}

// realm is "staff at sso.example.org".
func realm(issuer string) string {
	_, rest, _ := strings.Cut(issuer, "://")
	host, _, _ := strings.Cut(rest, "/")
	return rest[strings.LastIndex(rest, "/")+1:] + " at " + host
}

func (w *Window) welcomeScreen() screen {
	s := w.state
	signIn := w.verb("sign-in", "Sign in with your browser", widget.HighImportance, state.Request{Verb: state.SignIn})
	title := "Sign in to see your sessions"
	if s.Problems.Has(problem.SessionOver) {
		title = words.Headline(s)
	}
	return screen{
		name: "welcome", focus: signIn,
		body: slices.Concat([]fyne.CanvasObject{
			hero(assets.NotConnected, title, "Realm: "+realm(s.Issuer)+". Signoff is not signed in, but your browser, your apps and your other devices may be."),
		}, w.banners(problem.SessionOver), []fyne.CanvasObject{
			card(column(10,
				column(2, text("Just leaving?", strong), text("You need not sign in first. Signoff asks the browser who is there.", soft)),
				w.verb("everywhere", words.SignOutLabel(s), widget.MediumImportance, words.Order(s, state.Everywhere)).framed(),
				w.verb("here", words.HereLabel, widget.MediumImportance, words.Order(s, state.Here)).framed(),
			)),
		}),
		footer: []fyne.CanvasObject{signIn.large(), w.whyButton()},
	}
}

func (w *Window) waitingScreen() screen {
	cancel := w.verb("cancel", "Cancel", widget.MediumImportance, state.Request{Verb: state.CancelSignIn})
	if code := w.state.Code; code != nil {
		return screen{name: "waiting", footer: []fyne.CanvasObject{cancel.large()}, body: []fyne.CanvasObject{
			hero(assets.Phone, words.Headline(w.state), "Open "+code.Address+" there, and enter "+code.Code+". Signoff joins that device's session, not this computer's."),
		}}
	}
	return screen{
		name: "waiting", footer: []fyne.CanvasObject{cancel.large()},
		body: append([]fyne.CanvasObject{
			hero(assets.SigningOut, words.Headline(w.state), "Sign in there as you always do. Signoff never sees your password."),
		}, w.link()...),
	}
}

// link is the way on if the browser does not open.
func (w *Window) link() []fyne.CanvasObject {
	s := w.state
	if s.Link == "" {
		return nil
	}
	var reason fyne.CanvasObject
	if s.LinkReason != nil {
		reason = banner(words.Caution, *s.LinkReason, nil)
	}
	var copyLink *button
	copyLink = w.button("copy", "Copy link", widget.MediumImportance, func() {
		w.app.Clipboard().SetContent(s.Link)
		copyLink.SetText("Copied")
	})
	explanation := column(2, text("Browser did not open? Paste this link into it.", body), styled(s.Link, small, fyne.TextWrapBreak))
	return []fyne.CanvasObject{reason, card(row(12, nil, explanation, copyLink.framed()))}
}
