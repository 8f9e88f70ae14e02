package vault

import (
	"errors"
	"flag"
	"maps"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/internal/config"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
	m.Run()
}

// faulty is a keyring with Windows' limit, which can be cut off after some changes, or ignore them.
type faulty struct {
	entries map[string]string
	left    int
	deaf    bool
}

func newFaulty() *faulty { return &faulty{entries: map[string]string{}, left: -1} }

func (f *faulty) Get(name string) (string, error) { return f.entries[name], nil }

func (f *faulty) Delete(name string) error { return f.Set(name, "") }

func (f *faulty) Set(name, secret string) error {
	switch {
	case f.left == 0:
		return errors.New("cut short")
	case len(secret) > 2560 || !utf8.ValidString(secret):
		return errors.New("refused")
	case f.deaf:
	case secret == "":
		delete(f.entries, name)
	default:
		f.entries[name] = secret
	}
	f.left--
	return nil
}

func TestAWriteCutShortLeavesTheOldOrTheNewWholeAndEraseLeavesNothing(t *testing.T) {
	value := rapid.Custom(func(t *rapid.T) string {
		return strings.Repeat(rapid.StringN(1, 6, -1).Draw(t, "part"), rapid.IntRange(1, 900).Draw(t, "times"))
	})
	rapid.Check(t, func(t *rapid.T) {
		ring := newFaulty()
		s, current := store{ring, "k"}, ""
		for _, next := range rapid.SliceOfN(value, 1, 5).Draw(t, "values") {
			ring.left = rapid.IntRange(-1, 12).Draw(t, "changes before the cut")
			saveErr := s.save(next)
			var got string
			if _, err := s.load(&got); err != nil || got != next && (saveErr == nil || got != current) {
				t.Fatalf("save: %v; load: %v, %.40q", saveErr, err, got)
			}
			current = got
		}
		ring.left = rapid.IntRange(0, 6).Draw(t, "changes before the erase is cut")
		_ = s.erase()
		ring.left = -1
		if err := s.erase(); err != nil || len(ring.entries) > 0 {
			t.Fatalf("erase: %v, leaving %d entries", err, len(ring.entries))
		}
	})
}

func newVault(t *testing.T, ring Keyring, dir string) *Vault {
	t.Helper()
	realm, err := keycloak.New(config.Config{Issuer: "https://sso.example.org/realms/staff"})
	if err != nil {
		t.Fatal(err)
	}
	return New(realm, ring, dir)
}

func TestVersion1OfTheKeyringFormatOpens(t *testing.T) {
	const value = `{"client_id":"signoff","access_token":"A","refresh_token":"R","id_token":"I","user":{"id":"u","username":"alice","name":"\u7814"},` +
		`"session_id":"s","auth_time":"2026-01-01T00:00:00Z","issued":"2026-01-01T00:00:00Z","expires":"2026-01-01T00:05:00Z",` +
		`"refresh_expires":"2026-01-01T00:30:00Z","clock_skew_ns":0}`
	ring := newFaulty()
	const name = "fe4df0167829f251/own"
	ring.entries = map[string]string{
		name: `{"version":1,"side":"b","pieces":2,"sha256":"` + digest([]byte(value)) + `"}`, name + "/b0": value[:50], name + "/b1": value[50:],
	}
	got, err := newVault(t, ring, t.TempDir()).Get(t.Context(), Own)
	if err != nil || got == nil || got.Access+got.Refresh+got.ID+got.User.Name+got.SessionID != "ARI研s" || got.Life().Minutes() != 5 {
		t.Fatalf("got %v, %v", got, err)
	}

	ring.entries[name] = `{"version":2}`
	before := maps.Clone(ring.entries)
	v := newVault(t, ring, t.TempDir())
	if got, _ := v.Get(t.Context(), Own); got != nil || !problem.Is(v.Trouble(), problem.BadKeyringEntry) || !maps.Equal(before, ring.entries) {
		t.Errorf("a later release's entry: got %v, %v", got, v.Trouble())
	}
}

func TestAKeyringThatSaysYesAndDoesNothingIsFoundOut(t *testing.T) {
	ring, dir := newFaulty(), t.TempDir()
	tokens := &keycloak.Tokens{Access: "secret-access", SessionID: "s"}
	if err := newVault(t, ring, dir).Put(t.Context(), Own, tokens); err != nil {
		t.Fatal(err)
	}
	ring.deaf = true
	if err := newVault(t, ring, dir).Erase(t.Context()); !problem.Is(err, problem.NotErased) {
		t.Errorf("erase: %v", err)
	}
	if got, _ := newVault(t, ring, dir).Get(t.Context(), Own); got != nil {
		t.Error("tokens that were due to be erased came back")
	}

	v := newVault(t, ring, dir)
	_ = v.Put(t.Context(), Own, tokens)
	notes, _ := os.ReadFile(v.notesFile())
	if got, _ := v.Get(t.Context(), Own); got != tokens || v.Trouble() == nil || strings.Contains(string(notes), tokens.Access) {
		t.Errorf("got %v with the trouble %v, and the notes %s", got, v.Trouble(), notes)
	}
}

func TestOneProcessSeesAnothersSignInAndSignOut(t *testing.T) {
	ring, dir := newFaulty(), t.TempDir()
	tray, command := newVault(t, ring, dir), newVault(t, ring, dir)
	held := func() bool {
		got, _ := tray.Get(t.Context(), Own)
		return got != nil
	}
	before := held()
	_ = command.Put(t.Context(), Own, &keycloak.Tokens{SessionID: "s"})
	during := held()
	_ = command.Erase(t.Context())
	if before || !during || held() {
		t.Errorf("before, during and after: %v, %v, %v", before, during, held())
	}
}
