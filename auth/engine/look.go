package engine

import (
	"context"
	"slices"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/auth/walkthrough"
	"signoff/internal/config"
)

// motive says whether a look may renew the token. Every renewal resets the
// session's idle clock, so watching alone must never cause one.
type motive int

const (
	// glance never renews.
	glance motive = iota
	// watching renews only just after another app has reset that clock anyway.
	watching
	// asked renews if the token no longer works.
	asked
	// staying always renews.
	staying
)

// check is a look at someone's request. It goes on with a pending sign-out first.
func (e *Engine) check(ctx context.Context, overrides *config.Overrides, ask bool) error {
	at, cfg, err := e.prepare(overrides)
	if err != nil {
		return err
	}
	if ask {
		return e.look(ctx, at, cfg, asked)
	}
	return e.look(ctx, at, cfg, glance)
}

// look brings the State up to date. What the server says is in the State, not in the error.
func (e *Engine) look(ctx context.Context, at *site, cfg config.Config, why motive) error {
	e.mu.Lock()
	busy := e.signingOut > 0
	e.mu.Unlock()
	if busy {
		return nil // the State says so already
	}
	if !e.takeTurn(ctx) {
		return ctx.Err()
	}
	defer e.endTurn()
	pending, trouble := e.resume(ctx, at, cfg, why)
	if pending {
		return nil
	}

	lookCtx, cancel := context.WithCancel(ctx)
	defer cancel()
	e.mu.Lock()
	if e.stopLook = cancel; e.signingOut > 0 {
		cancel()
	}
	e.mu.Unlock()
	seen := e.observe(lookCtx, at, cfg, why)
	if lookCtx.Err() == nil {
		seen.problems = seen.problems.With(trouble)
		e.publish(at, seen)
	}
	return ctx.Err()
}

// observation is the result of one look.
type observation struct {
	phase  state.Phase
	tokens *keycloak.Tokens
	// sessions is nil if the server gave no list.
	sessions []state.Session
	offline  []state.App
	problems problem.List
	mark     keycloak.Mark
}

func (e *Engine) observe(ctx context.Context, at *site, cfg config.Config, why motive) observation {
	if why >= asked {
		at.vault.Retry()
	} else {
		at.vault.RetryIfOpen()
	}
	t, err := at.vault.Get(ctx, vault.Own)
	if t == nil {
		return observation{phase: state.NotConnected, problems: problem.List{}.With(err).With(at.vault.Trouble())}
	}
	e.mu.Lock()
	refused, listed := e.pace.refused, e.pace.listed
	e.mu.Unlock()

	if why != watching {
		listed = observation{} // not every change of offline access shows in the list of sessions
	}

	var seen observation
	switch {
	case why == staying:
		seen, err = renewAndRead(ctx, at, t)
	case why != asked && refused.token == t.Access:
		seen.tokens, err = t, refused.why
	case !at.realm.Now().Before(t.Expires):
		seen.tokens, err = t, problem.New(problem.Lapsed)
	default:
		seen, err = read(ctx, at.realm, t, listed)
	}

	lapsed := problem.Is(err, problem.Lapsed)
	switch {
	case why == asked && lapsed:
		seen, err = renewAndRead(ctx, at, t)
	case why == watching && lapsed && refused.token != t.Access && at.realm.Now().Add(clockSlack).Before(t.Expires):
		// Refused before its time, so the session has most likely ended. The
		// refusal of a renewal is the one way to get the server's word on that.
		seen, err = renewAndRead(ctx, at, t)
	case why == watching && err == nil && shouldFollow(t, seen.sessions[0].LastActive, at.realm.Now(), interval(cfg, t)):
		if fresh, err := at.vault.Renew(ctx, vault.Own, t); err == nil {
			seen.tokens = fresh
		}
	}

	switch {
	case err == nil, problem.Is(err, problem.MissingRole, problem.NoAccountAPI):
		seen.phase, refused = state.SignedIn, refusal{}
	case problem.Is(err, problem.SessionOver):
		seen = observation{phase: state.SignedOut, problems: problem.List{}.With(at.vault.Erase(ctx))}
	case problem.Is(err, problem.NotSignedIn):
		seen = observation{phase: state.NotConnected}
	case problem.Is(err, problem.Lapsed, problem.RenewalRefused, problem.BadClient):
		// The tokens stay: even expired, they can end the session.
		seen.phase = state.Lapsed
		if why != glance {
			refused = refusal{seen.tokens.Access, err}
		}
	default:
		seen.phase = state.Unreachable
	}
	e.mu.Lock()
	e.pace.refused, e.pace.listed = refused, seen
	e.mu.Unlock()
	seen.problems = slices.Concat(problem.List{}.With(err), seen.problems).With(at.vault.Trouble())
	return seen
}

// read makes one request if nothing has changed since the last observation.
func read(ctx context.Context, realm *keycloak.Realm, t *keycloak.Tokens, last observation) (seen observation, err error) {
	seen.tokens, last.tokens = t, t
	sessions, mark, err := realm.SessionsSince(ctx, t, last.mark)
	if err == nil && sessions == nil {
		return last, nil
	}
	if problem.Is(err, problem.NoAccountAPI) {
		// A 404 says nothing of the token, and "signed in" must not be a guess.
		if good, cause := realm.Accepts(ctx, t); cause != nil {
			err = cause
		} else if !good {
			err = problem.New(problem.Lapsed)
		}
	}
	if err != nil {
		return seen, err
	}
	seen.sessions = sessions
	seen.offline, err = realm.OfflineApps(ctx, t)
	if seen.problems = seen.problems.With(err); !problem.IsOutage(err) {
		seen.mark = mark
	}
	return seen, nil
}

func renewAndRead(ctx context.Context, at *site, stale *keycloak.Tokens) (observation, error) {
	fresh, err := at.vault.Renew(ctx, vault.Own, stale)
	if err != nil {
		return observation{tokens: stale}, err
	}
	return read(ctx, at.realm, fresh, observation{})
}

func (e *Engine) publish(at *site, seen observation) {
	e.update(func(s *state.State) {
		if e.site != at || e.signingOut > 0 {
			return
		}
		e.pace.looked(seen.tokens, seen.phase != state.Unreachable)
		s.CheckedAt = time.Now()
		if s.Receipt != nil && (s.Receipt.Pending || (s.User == nil) != (seen.tokens == nil)) {
			s.Receipt = nil // events have overtaken it
		}
		if seen.tokens == nil {
			if s.Phase == state.SignedOut && seen.phase == state.NotConnected {
				return // still all that is known
			}
			if seen.problems.Has(problem.SessionOver) {
				e.history = walkthrough.History{EndedAt: at.realm.Now()}
				if len(s.Sessions) > 0 && s.Sessions[0].Current {
					e.history.Ended = s.Sessions[0].Anonymous()
				}
			}
			forget(s)
		} else {
			if s.User != nil && s.User.ID != seen.tokens.User.ID {
				forget(s)
			}
			s.User = &seen.tokens.User
		}
		s.Phase, s.Problems = seen.phase, seen.problems
		if seen.sessions != nil { // otherwise the last list stays, as of its time
			s.ListedAt, s.Sessions, s.OfflineApps = s.CheckedAt, seen.sessions, seen.offline
		}
		if seen.tokens != nil {
			s.Ends, s.Remote = ending(seen.tokens, s.Sessions, at.realm.Now()), seen.tokens.Remote
		}
	})
}

// forget drops what was known of a person: the next one must not see it.
func forget(s *state.State) {
	s.User, s.Sessions, s.OfflineApps, s.ListedAt, s.Notices = nil, nil, nil, time.Time{}, nil
	s.Ends, s.Remote = nil, false
}
