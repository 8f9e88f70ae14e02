package signout

import (
	"os"
	"slices"
	"testing"
	"time"

	"signoff/auth/problem"
	"signoff/auth/state"
)

func TestANarrowerRequestNeverTakesBackAPendingWiderOne(t *testing.T) {
	first, second := time.Unix(100, 0), time.Unix(200, 0)
	var rec Record
	rec.merge(state.Order{Scope: state.Everywhere}, first)
	rec.Seen.Swept = true
	rec.merge(state.Order{Scope: state.OneSession, IDs: []string{"s"}}, second)
	if rec.Order.Scope != state.Everywhere || !slices.Equal(rec.Order.IDs, []string{"s"}) || !rec.AskedAt.Equal(first) || rec.Seen.Swept {
		t.Errorf("got %+v", rec)
	}
}

func TestVersion1OfTheRecordOpensAndAnUnreadableOneIsSetAside(t *testing.T) {
	j := Journal{Dir: t.TempDir(), Issuer: "https://sso.example.org/realms/staff"}
	const v1 = `{"version":1,"order":{"scope":"here","ids":["x"]},"person":{"id":"u"},"joined":["s"],"asked_at":"2026-01-01T00:00:00Z",
		"here_at":"2026-01-01T00:00:00Z","clock_known":true,"sessions":[{"id":"s","outcome":"ended","listed":true,"asked":true}],"seen":{"swept":true}}`
	_ = os.WriteFile(j.path(), []byte(v1), 0o600)
	rec, err := j.Read()
	if err != nil || rec.Order.Scope != state.Here || rec.ownSession() != "s" || rec.find("s").Outcome != state.Ended || !rec.Seen.Swept || rec.fresh {
		t.Fatalf("got %+v, %v", rec, err)
	}

	for _, text := range []string{v1[:40], `{"version":2}`, `{"version":1}`} {
		_ = os.WriteFile(j.path(), []byte(text), 0o600)
		_, first := j.Read()
		again, second := j.Read()
		if kept, _ := os.ReadFile(j.path() + ".unreadable"); !problem.Is(first, problem.StateFile) || again != nil || second != nil || string(kept) != text {
			t.Errorf("%s: got %v, then %v", text, first, second)
		}
	}
}
