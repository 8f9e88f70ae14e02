package vault

import (
	"crypto/rand"
	"path/filepath"
	"slices"

	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/statefile"
)

const (
	notesVersion = 1
	maxJoined    = 20
)

// Notes is what is known of the tokens without opening the keyring. It holds no secret.
type Notes struct {
	Version int `json:"version"`
	// Stamp changes with every write to the keyring, so that other processes know to read it again.
	Stamp string      `json:"stamp"`
	User  *state.User `json:"user,omitempty"`
	// Joined lists the person's sessions that Signoff joined on this machine, the latest last.
	Joined []string `json:"joined,omitempty"`
	// EraseDue means that the keyring holds tokens that must not be used again.
	EraseDue bool `json:"erase_due,omitempty"`
}

// signedIn is the notes after a sign-in, or a renewal, with t.
func (n Notes) signedIn(t *keycloak.Tokens) Notes {
	if n.User == nil || n.User.ID != t.User.ID {
		n.Joined = nil
	}
	if !t.Remote && !slices.Contains(n.Joined, t.SessionID) {
		n.Joined = append(slices.Clip(n.Joined[max(0, len(n.Joined)-maxJoined+1):]), t.SessionID)
	}
	n.User = &t.User
	return n
}

// KeepNames says whether the notes may hold the person's name.
func (v *Vault) KeepNames(keep bool) { v.nameless.Store(!keep) }

func (v *Vault) notesFile() string {
	return filepath.Join(v.dir, "holder-"+v.key+".json")
}

// Notes reads them afresh. Damaged notes count as none: the keyring has the tokens still.
func (v *Vault) Notes() Notes {
	var n Notes
	if found, _ := statefile.Read(v.notesFile(), notesVersion, &n); !found {
		return Notes{}
	}
	return n
}

func (v *Vault) writeNotes(n Notes) error {
	n.Version, n.Stamp = notesVersion, rand.Text()
	if v.nameless.Load() {
		n.User = n.User.Anonymous()
	}
	if err := statefile.Write(v.notesFile(), n); err != nil {
		return problem.New(problem.StateFile, err)
	}
	v.notes = n
	return nil
}
