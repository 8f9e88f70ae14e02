package words

import (
	"flag"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"signoff/assets"
	"signoff/auth/state"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
	m.Run()
}

func TestSignedOutAndTheTickNeedAConfirmedReceiptThatLeftNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pick := func(name string, from ...state.Outcome) state.Outcome { return rapid.SampledFrom(from).Draw(t, name) }
		r := state.Receipt{
			Result:  pick("result", state.Confirmed, state.Unconfirmed),
			Browser: pick("browser", state.BrowserOut, state.BrowserNotChecked),
			Scope:   rapid.SampledFrom([]state.Scope{state.Everywhere, state.Here}).Draw(t, "scope"),
			Apps:    []state.AppResult{{App: state.App{Name: "Notes"}, Outcome: pick("app", state.Told, state.AppOut, state.MayRemain)}},
		}
		s := state.State{Phase: state.NotConnected, Receipt: &r}
		confirmed, remains := r.Result == state.Confirmed, r.Apps[0].Outcome == state.MayRemain
		if confirmed {
			s.Phase = state.SignedOut
		}
		said := Headline(s) + " " + Summary(s)
		switch {
		case !confirmed && strings.Contains(strings.ToLower(said), "signed out"), confirmed && remains && !strings.Contains(said, "Notes may still"):
			t.Fatalf("it says %q", said)
		case (Icon(s) == assets.SignedOut) != (confirmed && !remains && r.Browser == state.BrowserOut):
			t.Fatalf("the icon is %s", Icon(s))
		}
	})
}

func TestAStateWithNoTokenNeverSaysSignedOut(t *testing.T) {
	for _, phase := range []state.Phase{state.NotConnected, state.Lapsed, state.SignedOut} {
		s := state.State{Phase: phase}
		if said := Headline(s) + ". " + Summary(s); strings.Contains(strings.ToLower(said), "signed out") || !strings.Contains(said, "may still be signed in") {
			t.Errorf("%s says %q", phase, said)
		}
	}
}
