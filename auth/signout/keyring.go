package signout

import (
	"context"
	"slices"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
)

// keyringPatience is how long a sign-out waits for the keyring while it has other ways to go on.
const keyringPatience = time.Second

var slots = []vault.Slot{vault.Own, vault.Browser}

// keyring is a run's dealings with the vault. They go on beside the sign-out, one
// after the other, since a keyring may take half a minute to answer, or never do.
type keyring struct {
	// quiet is closed when the last of them has ended. failures may be read then.
	quiet    chan struct{}
	failures problem.List
	// dealings ends with dropWrites.
	dealings   context.Context
	dropWrites context.CancelFunc
	// slow means that a wait for it was given up, and shut that it holds tokens which it has not given.
	slow, shut bool
}

func (r *run) enqueue(deal func(context.Context) error) {
	before, quiet := r.quiet, make(chan struct{})
	r.quiet = quiet
	go func() {
		defer close(quiet)
		if before != nil {
			<-before
		}
		r.failures = r.failures.With(deal(r.dealings))
	}()
}

// awaitKeyring reports whether all dealings have ended.
func (r *run) awaitKeyring(ctx context.Context, timeout <-chan time.Time) bool {
	select {
	case <-r.quiet:
		for _, p := range r.failures {
			r.problems = r.problems.With(p)
		}
		r.slow = false
	case <-timeout:
		r.slow = true
	case <-ctx.Done():
		r.slow = true
	}
	return !r.slow
}

// gatherKeys takes the stored tokens, or those in memory if the keyring is slow.
func (r *run) gatherKeys(ctx context.Context) (stop func()) {
	r.dealings, r.dropWrites = context.WithCancel(context.WithoutCancel(ctx))
	r.Vault.Retry()
	for _, slot := range slots {
		r.enqueue(func(ctx context.Context) error {
			_, err := r.Vault.Get(ctx, slot)
			return err
		})
	}
	patience := keyringPatience
	if r.Hurried {
		patience /= 4
	}
	r.awaitKeyring(ctx, time.After(patience))
	if r.takeKeys(); len(r.keys) == 0 && !r.shut && r.unverified {
		r.Person, r.Joined = nil, nil // the button named nobody
	}
	for _, id := range r.Order.IDs {
		r.add(id)
	}
	return r.dropWrites
}

func (r *run) takeKeys() {
	for _, slot := range slots {
		t := r.Vault.Held(slot)
		if t == nil || slices.ContainsFunc(r.keys, func(k *key) bool { return k.SessionID == t.SessionID }) {
			continue
		}
		r.keys = append(r.keys, &key{Tokens: t, slot: slot})
		r.learnClock(t.Skew)
		if slot != vault.Own {
			continue
		}
		// The notes lack a sign-in that is kept in memory.
		r.Person = &t.User
		if !t.Remote {
			r.Joined = append(slices.DeleteFunc(slices.Clone(r.Joined), func(id string) bool { return id == t.SessionID }), t.SessionID)
		}
		if r.Order.Scope == state.Everywhere || r.Order.Scope == state.Here && !t.Remote {
			r.add(t.SessionID)
		}
	}
	locked := problem.Is(r.Vault.Trouble(), problem.KeyringLocked) || r.problems.Has(problem.KeyringLocked)
	if r.shut = (r.slow || locked) && r.Person != nil && !r.Deferred && !r.hasKeyOfThePerson(); r.shut && locked {
		r.note(r.Vault.Trouble())
	}
}

func (r *run) hasKeyOfThePerson() bool {
	return slices.ContainsFunc(r.keys, func(k *key) bool { return k.User.ID == r.Person.ID })
}

// awaitKeyringIfNeeded gives a person time to type its password, unless the browser has made up for it.
func (r *run) awaitKeyringIfNeeded(ctx context.Context) {
	if !r.slow || !r.shut || !r.reached || r.hasKeyOfThePerson() {
		return
	}
	if !r.awaitKeyring(ctx, nil) {
		r.note(problem.New(problem.KeyringLocked, "no answer in time"))
	}
	r.takeKeys()
}

// keep stores tokens for a later attempt.
func (r *run) keep(slot vault.Slot, t *keycloak.Tokens) {
	r.enqueue(func(ctx context.Context) error { return r.Vault.Put(ctx, slot, t) })
}

// renew never waits for the keyring. While the record stands, no other process starts a renewal.
func (r *run) renew(ctx context.Context, k *key) (*keycloak.Tokens, error) {
	if !r.Hurried { // once sent, the request may have spent the old token, so its answer must not be dropped
		ctx = context.WithoutCancel(ctx)
	}
	fresh, err := r.Realm.Renew(ctx, k.Tokens)
	if err == nil && (k == r.browserKey || r.browserKey == nil || r.browserKey.slot != k.slot) {
		r.keep(k.slot, fresh)
	}
	return fresh, err
}
