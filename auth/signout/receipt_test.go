package signout

import (
	"testing"

	"signoff/auth/state"
)

func TestASessionThatTheBrowserHasLostIsNeitherAliveNorEndedUntilTheServerTells(t *testing.T) {
	for listed, want := range map[bool]state.Outcome{false: state.Unknown, true: state.Alive} {
		r := &run{Record: &Record{Seen: progress{BrowserSession: "s", Browser: state.BrowserOut}}, listed: listed}
		r.saw(state.Session{ID: "s"})
		if r.doubtTheBrowsersSession(); r.find("s").Outcome != want {
			t.Errorf("listed %v: the session is %s, want %s", listed, r.find("s").Outcome, want)
		}
	}
}
