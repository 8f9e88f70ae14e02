package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/loopback"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/auth/walkthrough"
	"signoff/internal/config"
	"signoff/internal/plain"
)

// signInPatience matches the time that Keycloak gives a login by default.
const signInPatience = 30 * time.Minute

// signIn is the one sign-in that waits for a person.
type signIn struct {
	cancel context.CancelFunc
	done   chan struct{}
}

func (e *Engine) cancelSignIn() {
	e.mu.Lock()
	current := e.signIn
	e.mu.Unlock()
	if current != nil {
		current.cancel()
		<-current.done
	}
}

// beginSignIn takes the place of an earlier sign-in, whose tab the person has most likely closed.
func (e *Engine) beginSignIn(ctx context.Context) (_ context.Context, end func()) {
	ctx, cancel := context.WithTimeout(ctx, signInPatience)
	mine := &signIn{cancel: cancel, done: make(chan struct{})}
	for begun := false; !begun; {
		e.cancelSignIn()
		e.update(func(s *state.State) {
			if begun = e.signIn == nil; begun {
				e.signIn, s.SigningIn = mine, true
			}
		})
	}
	return ctx, func() {
		cancel()
		e.update(func(s *state.State) { e.signIn, s.SigningIn, s.Code = nil, false, nil })
		close(mine.done)
	}
}

func (e *Engine) login(ctx context.Context, req state.Request) error {
	at, cfg, err := e.prepare(req.Overrides)
	if err != nil {
		return err
	}
	why, prompt := asked, keycloak.PromptIfNeeded
	if req.Fresh {
		why, prompt = glance, keycloak.PromptAlways
	}
	if cfg.SharedMachine { // the browser may hold the last person's session
		prompt = keycloak.PromptAlways
	}
	e.guard.Present()
	if err := e.look(ctx, at, cfg, why); err != nil {
		return err
	}
	switch phase := e.State().Phase; {
	case phase == state.SigningOut && !e.waitsForKeyring():
		return problem.New(problem.Pending)
	case phase == state.SignedIn && !req.Fresh:
		return nil
	}

	keep := func(ctx context.Context, t *keycloak.Tokens) error { return e.keep(ctx, at, cfg, t) }
	if !req.Device {
		return e.invite(ctx, at.realm, cfg, prompt, keep)
	}
	ctx, end := e.beginSignIn(ctx)
	defer end()
	t, err := at.realm.SignInElsewhere(ctx, func(code state.DeviceCode) { e.update(func(s *state.State) { s.Code = &code }) })
	if err != nil {
		return err
	}
	return keep(ctx, t)
}

// invite is a sign-in through this computer's browser. The tab shows whether keep took the tokens.
func (e *Engine) invite(ctx context.Context, realm *keycloak.Realm, cfg config.Config, prompt keycloak.Prompt, keep func(context.Context, *keycloak.Tokens) error) error {
	ctx, end := e.beginSignIn(ctx)
	defer end()
	tab, err := loopback.Listen(ctx, e.tabOptions(cfg))
	if err != nil {
		return err
	}
	defer tab.Close()
	if err := realm.CheckClient(ctx, tab.Callback()); err != nil {
		return err
	}
	attempt, err := realm.Authorize(ctx, tab.Callback(), prompt)
	if err != nil {
		return err
	}
	back, err := tab.Invite(ctx, loopback.Trip{URL: attempt.URL, State: attempt.State, Admits: keycloak.IsAnswer})
	if errors.Is(err, context.DeadlineExceeded) {
		return problem.New(problem.SignInFailed, "nobody finished it in the browser")
	}
	if err != nil {
		return err
	}
	t, err := attempt.Finish(ctx, back.Query)
	if err == nil {
		err = keep(ctx, t)
	}
	if err != nil {
		tab.Show(ctx, loopback.Page{Problem: new(problem.From(err))})
		return err
	}
	user := &t.User
	if cfg.SharedMachine { // the tab may stay open for the next person
		user = user.Anonymous()
	}
	tab.Show(ctx, loopback.Page{SignedIn: user})
	return nil
}

// waitsForKeyring reports whether a locked keyring, and no outage, holds up the pending sign-out.
func (e *Engine) waitsForKeyring() bool {
	problems := e.State().Problems
	return problems.Has(problem.KeyringLocked) && !slices.ContainsFunc(problems, func(p problem.Problem) bool { return problem.IsOutage(p) })
}

func (e *Engine) keep(ctx context.Context, at *site, cfg config.Config, t *keycloak.Tokens) error {
	if !e.takeTurn(ctx) {
		return ctx.Err()
	}
	defer e.endTurn()
	var unfinished error
	if pending, _ := e.resume(ctx, at, cfg, asked); pending {
		if !e.waitsForKeyring() {
			return problem.New(problem.Pending)
		}
		// A keyring that never opens again must not bar every later sign-in.
		_ = at.vault.Erase(ctx) // marks the old tokens, and its trouble shows in the State
		unfinished = cmp.Or(at.journal.Clear(), error(problem.New(problem.GivenUp)))
	}
	notSaved := at.vault.Put(ctx, vault.Own, t)
	seen := e.observe(ctx, at, cfg, glance)
	if seen.tokens == nil {
		return cmp.Or(notSaved, ctx.Err(), error(problem.New(problem.NotSignedIn)))
	}
	seen.problems = seen.problems.With(notSaved)
	e.publish(at, seen)
	e.update(func(s *state.State) {
		s.Receipt, s.Diagnosis, s.Notices, e.history = nil, nil, problem.List{}.With(unfinished), walkthrough.History{}
		if t.Remote {
			s.Notices = s.Notices.With(problem.New(problem.JoinedElsewhere))
		}
		if life := t.Expires.Sub(t.Issued); life < t.RefreshExpires.Sub(t.Issued) {
			s.Notices = s.Notices.With(problem.New(problem.ShortToken, plain.Span(life)))
		}
	})
	return nil
}
