package tray

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"signoff/auth/state"
)

func signedIn(sessions int) state.State {
	now := time.Now()
	s := state.State{Phase: state.SignedIn, User: &state.User{ID: "u", Name: "Alice"}, ListedAt: now, CheckedAt: now}
	for i := range sessions {
		s.Sessions = append(s.Sessions, state.Session{ID: fmt.Sprint(i), OS: "Linux", Current: i == 0})
	}
	return s
}

func TestEachOf200SessionsCanBeEndedFromAMenuThatFitsTheScreen(t *testing.T) {
	ends := map[string]bool{}
	var walk func([]item)
	walk = func(items []item) {
		shown := slices.DeleteFunc(slices.Clone(items), func(it item) bool { return it.label == "" && !it.separator })
		if len(shown) > 25 {
			t.Errorf("a menu shows %d entries", len(shown))
		}
		for _, it := range items {
			if it.request != nil && it.request.Order != nil && it.request.Order.Scope == state.OneSession {
				ends[it.request.Order.IDs[0]] = true
			}
			walk(it.children)
		}
	}
	if walk(menuFor(signedIn(200), nil)); len(ends) != 200 {
		t.Errorf("%d sessions can be ended", len(ends))
	}
}

func TestAnEntryNeverChangesItsPurpose(t *testing.T) {
	purposes := map[int]state.Verb{}
	size := len(menuFor(state.State{}, nil))
	for _, s := range []state.State{
		signedIn(1), signedIn(200), {Phase: state.Unconfigured}, {Phase: state.NotConnected, SigningIn: true, Link: "l"},
		{Phase: state.NotConnected, Receipt: &state.Receipt{Result: state.Unconfirmed}},
	} {
		menu := menuFor(s, nil)
		if len(menu) != size {
			t.Fatalf("%s has %d entries, not %d", s.Phase, len(menu), size)
		}
		for i, it := range menu {
			if it.request == nil {
				continue
			}
			if old, ok := purposes[i]; ok && old != it.request.Verb {
				t.Errorf("entry %d was %s and is %s", i, old, it.request.Verb)
			}
			purposes[i] = it.request.Verb
		}
	}
}

func TestOnlyASessionThatIsNewIsNews(t *testing.T) {
	for name, c := range map[string]struct {
		old, now state.State
		want     int
	}{
		"the first list": {state.State{Phase: state.NotConnected}, signedIn(3), 0},
		"no change":      {signedIn(3), signedIn(3), 0},
		"one fewer":      {signedIn(3), signedIn(2), 0},
		"fifty more":     {signedIn(3), signedIn(53), 1},
	} {
		if got := news(c.old, c.now); len(got) != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
