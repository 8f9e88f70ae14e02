package signout

import (
	"context"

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
		if fresh, err = r.renew(ctx, k); err == nil {
			k.Tokens = fresh
			err = call(fresh)
		}
	}
	if e := r.find(k.SessionID); e != nil && problem.Is(err, problem.SessionOver) {
		e.Outcome = state.Ended
	}
	k.spent = problem.Is(err, problem.Lapsed, problem.SessionOver, problem.RenewalRefused, problem.BadClient)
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
			r.retry(ctx, func() bool { return problem.IsOutage(r.logout(ctx, k, e)) })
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
	fresh, err := r.renew(ctx, k)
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
