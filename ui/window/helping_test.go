package window

import (
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/config"
)

func TestTheWalkthroughDrawsWhatIsLiveAndOffersTheFix(t *testing.T) {
	s := signedIn(300)
	u := open(t, s)
	test.Tap(u.buttons["why"])
	u.sent(state.Request{Verb: state.Examine})

	fix := &state.Order{Scope: state.Everywhere, UserID: "u"}
	s.Helpdesk, s.Diagnosis = "Room 12", &state.Diagnosis{
		User: s.User, Browser: state.BrowserOut, Listed: true, Others: s.Sessions,
		Findings: []state.Finding{{Cause: state.SessionAlive, Verdict: state.Clear}, {Cause: state.Elsewhere, Verdict: state.Found, Fix: fix}},
	}
	u.set(s)
	u.sees("1 cause found. See step 2.", "Keycloak", "No session", "294 more sessions", "You have 300 other sessions", "Helpdesk: Room 12")
	u.press(fyne.KeyReturn)
	u.sent()
	test.Tap(u.buttons["fix 2"])
	u.sent(state.Request{Verb: state.SignOut, Order: fix})
}

func TestTheHelpdeskScreenShowsWhoWasFoundAndAsksFirst(t *testing.T) {
	u := open(t, signedIn(1))
	test.Tap(u.buttons["Helpdesk"])
	test.Type(u.Canvas().Focused(), " ana ")
	u.refuse = problem.New(problem.NoSuchUser, "ana")
	u.press(fyne.KeyReturn)
	u.sees(problem.From(u.refuse).Message)

	u.refuse, u.requests = nil, nil
	u.answer = state.State{Case: &state.Case{User: state.User{ID: "a", Username: "ana"}, Email: "ana@example.org", Sessions: signedIn(2).Sessions}}
	test.Tap(u.buttons["find"])
	test.Tap(u.buttons["ask"])
	u.sent(state.Request{Verb: state.LookUp, User: "ana"})
	u.sees("ana@example.org", "2 sessions", "out everywhere?")

	u.answer = state.State{Receipt: &state.Receipt{Result: state.Unconfirmed, Scope: state.Everywhere}}
	test.Tap(u.buttons["confirm"])
	u.sent(state.Request{Verb: state.SignOutOther, User: "ana", Order: &state.Order{Scope: state.Everywhere, UserID: "a"}})
	u.sees("not confirmed")
}

func TestStayingSignedInIsOfferedOnlyWhereItWouldWork(t *testing.T) {
	s := signedIn(1)
	s.Ends = &state.Ending{At: time.Now().Add(90 * time.Second), Soon: true, Fixed: true}
	u := open(t, s)
	if u.sees("It has reached its longest life"); u.buttons["stay"] != nil {
		t.Error("staying is offered at the maximum lifespan")
	}
	s.Ends = &state.Ending{At: s.Ends.At, Soon: true}
	u.set(s)
	u.sees("Your session is about to end", "1 minute left")
	u.sent()
	test.Tap(u.buttons["stay"])
	u.sent(state.Request{Verb: state.Stay})
}

func TestStartAtLoginCanBeSwitchedUnlessAPolicyFixesIt(t *testing.T) {
	for source, want := range map[config.Source]map[string]string{
		config.FromDefault: {"start_at_login": "false", "sign_out_on": "idle"},
		config.FromPolicy:  {"sign_out_on": "idle"},
	} {
		s := signedIn(1)
		s.Settings = []config.Entry{{Key: "start_at_login", Value: "true", Source: source}}
		u := open(t, s)
		u.openSettings()
		u.checks["start_at_login"].TypedRune(' ')
		u.checks["idle"].TypedRune(' ')
		test.Tap(u.buttons["submit"])
		u.sent(state.Request{Verb: state.Configure, Values: want})
	}
}
