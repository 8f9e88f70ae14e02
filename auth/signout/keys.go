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

// key is a set of tokens that a sign-out can act with.
type key struct {
	*keycloak.Tokens
	slot vault.Slot
	// worked means that the server took the access token during this attempt.
	worked bool
	// spent means that it did not, and would not renew it.
	spent bool
	// failure is the outage that kept its session from being ended.
	failure error
}

func (r *run) gatherKeys(ctx context.Context) {
	r.Vault.Retry()
	for _, slot := range []vault.Slot{vault.Own, vault.Browser} {
		t, err := r.Vault.Get(ctx, slot)
		if !r.note(err) || t == nil {
			continue
		}
		r.keys = append(r.keys, &key{Tokens: t, slot: slot})
		r.learnClock(t.Skew)
		if slot == vault.Own { // the notes lack a sign-in that is kept in memory
			r.Person = &t.User
			r.Joined = append(slices.DeleteFunc(slices.Clone(r.Joined), func(id string) bool { return id == t.SessionID }), t.SessionID)
		}
	}
	if trouble := r.Vault.Trouble(); len(r.keys) == 0 && problem.Is(trouble, problem.KeyringLocked) {
		r.keyringShut = r.Person != nil
		r.note(trouble)
	} else if len(r.keys) == 0 && r.unverified {
		r.Person, r.Joined = nil, nil // the button named nobody
	}
	for _, k := range r.keys {
		if r.Order.Scope != state.OneSession && k.slot == vault.Own {
			r.add(k.SessionID)
		}
	}
	for _, id := range r.Order.IDs {
		r.add(id)
	}
}

// keep stores tokens for a later attempt. If the keyring has locked since it
// was read, the sessions are ended while its prompt waits, and not after.
func (r *run) keep(ctx context.Context, slot vault.Slot, t *keycloak.Tokens) {
	stored := make(chan error, 1)
	go func() { stored <- r.Vault.Put(ctx, slot, t) }()
	select {
	case err := <-stored:
		r.problems = r.problems.With(err)
	case <-time.After(2 * time.Second): // the vault's next call waits for it
	}
}

// mayBeAlive reports whether the key's session was not seen to end, so that the key may serve again.
func (r *run) mayBeAlive(k *key) bool {
	e := r.find(k.SessionID)
	return !k.spent && (e == nil || e.Outcome != state.Ended)
}

// use calls the Account API with a key. It renews the key only if that no longer works.
func (r *run) use(ctx context.Context, k *key, call func(*keycloak.Tokens) error) error {
	err := call(k.Tokens)
	if problem.Is(err, problem.Lapsed) {
		var fresh *keycloak.Tokens
		if fresh, err = r.Vault.Renew(ctx, k.slot, k.Tokens); err == nil {
			k.Tokens = fresh
			err = call(fresh)
		}
	}
	if e := r.find(k.SessionID); e != nil && problem.Is(err, problem.SessionOver) {
		e.Outcome = state.Ended
	}
	k.spent = problem.Is(err, problem.Lapsed, problem.SessionOver, problem.RenewalRefused, problem.NotSignedIn, problem.BadClient)
	k.worked = k.worked || err == nil || problem.Is(err, problem.MissingRole)
	return err
}

// list returns the person's sessions, and the key that could see them.
func (r *run) list(ctx context.Context) (sessions []state.Session, witness *key, err error) {
	err = problem.New(problem.NoWorkingToken)
	for _, k := range r.keys {
		if k.spent || r.Person == nil || k.User.ID != r.Person.ID {
			continue
		}
		failure := r.use(ctx, k, func(t *keycloak.Tokens) (err error) {
			sessions, err = r.Realm.Sessions(ctx, t)
			return err
		})
		if failure == nil {
			return sessions, k, nil
		}
		if !k.spent {
			err = failure
		}
	}
	return nil, nil, err
}

// endOwn ends each session in scope that we hold tokens of, and gets the server's word on it.
func (r *run) endOwn(ctx context.Context) state.StepStatus {
	status := state.Skipped
	for _, k := range r.keys {
		if e := r.find(k.SessionID); e != nil && e.Outcome != state.Ended {
			retry(ctx, func() bool { return problem.IsOutage(r.logout(ctx, k, e)) })
		}
	}
	for _, k := range r.keys {
		if e := r.find(k.SessionID); e != nil && status != state.Failed {
			status = statusOf(e.Outcome == state.Ended)
			r.note(k.failure)
		}
	}
	return status
}

func (r *run) logout(ctx context.Context, k *key, e *entry) error {
	k.failure = nil
	logoutErr := r.Realm.Logout(ctx, k.Tokens)
	e.Asked = e.Asked || logoutErr == nil && e.Outcome == state.Alive

	// A renewal that is refused with "Session not active" is the server's word.
	fresh, err := r.Vault.Renew(ctx, k.slot, k.Tokens)
	if problem.Is(err, problem.NotSignedIn) { // the slot has gone to a later key
		fresh, err = r.Realm.Renew(ctx, k.Tokens)
	}
	switch {
	case problem.Is(err, problem.SessionOver):
		e.Outcome = state.Ended
		return nil
	case err == nil:
		k.Tokens, e.Outcome, err = fresh, state.Alive, logoutErr
	case problem.IsOutage(logoutErr):
		err = logoutErr
	case logoutErr == nil:
		e.Outcome = state.Unknown
		// An expired refresh token proves nothing. An access token that worked
		// a moment ago, has time left and is now refused, does.
		if k.worked && r.Realm.Now().Add(clockSlack).Before(k.Expires) {
			if good, err := r.Realm.Accepts(ctx, k.Tokens); err == nil && !good {
				e.Outcome = state.Ended
			}
		}
	}
	if problem.IsOutage(err) {
		k.failure, k.spent = err, false
	}
	return err
}
