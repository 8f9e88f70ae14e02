// Package engine owns the State: it signs in, watches and signs out. The tray
// runs it all day, and a command runs it for a moment if there is no tray.
package engine

import (
	"context"
	"io"
	"sync"

	"signoff/auth/loopback"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/internal/config"
)

// Options are the engine's ties to the outside.
type Options struct {
	Loader   config.Loader
	StateDir string
	Keyring  vault.Keyring
	// Launch opens url with the browser setting's program, and may block while that runs.
	Launch func(program, url string) error
	// Render draws the pages that are shown in the browser.
	Render func(io.Writer, loopback.Page) error
}

// Engine implements [state.Service].
type Engine struct {
	opts Options
	// turn is held by whichever look or sign-out is using the tokens.
	turn chan struct{}
	// nudge wakes the monitor, to work out its next look again.
	nudge chan struct{}

	mu       sync.Mutex
	state    state.State
	watchers map[chan state.State]bool // true if a person is looking
	site     *site
	signIn   *signIn
	// stopLook cuts a look short, so that a sign-out never waits for a slow poll.
	stopLook context.CancelFunc
	// signingOut counts the sign-outs that run or wait, and after is what the State returns to when they end.
	signingOut int
	after      observation
	pace       pace
}

// New reads nothing until the first request.
func New(opts Options) *Engine {
	return &Engine{
		opts: opts, turn: make(chan struct{}, 1), nudge: make(chan struct{}, 1),
		watchers: map[chan state.State]bool{}, stopLook: func() {},
	}
}

// Close waits for a running sign-out, then drops the engine's connections.
func (e *Engine) Close() {
	e.cancelSignIn()
	e.turn <- struct{}{}
	defer func() { <-e.turn }()
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.site != nil {
		e.site.realm.Close()
	}
}

// Do implements [state.Service].
func (e *Engine) Do(ctx context.Context, req state.Request, progress func(state.State)) (state.State, error) {
	if req.Verb == state.Watch {
		return e.watch(ctx, req, progress)
	}
	if progress != nil {
		defer e.follow(false, progress)()
	}
	var err error
	switch req.Verb {
	case state.Status, state.Refresh:
		err = e.check(ctx, req.Overrides, req.Verb == state.Refresh)
	case state.SignIn:
		if err = e.login(ctx, req); err == nil && req.Order != nil {
			_, err = e.logout(context.WithoutCancel(ctx), *req.Order, req.Overrides)
		}
	case state.CancelSignIn:
		e.cancelSignIn()
	case state.SignOut:
		order := state.Order{Scope: state.Everywhere}
		if req.Order != nil {
			order = *req.Order
		}
		receipt, err := e.logout(ctx, order, req.Overrides)
		s := e.State()
		s.Receipt = receipt // this request's, never an earlier one's
		return s, err
	case state.Dismiss:
		e.update(func(s *state.State) {
			if s.Receipt == nil {
				s.Notices = nil
			}
			s.Receipt = nil
		})
	case state.Configure:
		err = e.configure(ctx, req.Values)
	default:
		err = problem.New(problem.Usage, "This Signoff cannot "+string(req.Verb))
	}
	return e.State(), err
}

// State is the latest.
func (e *Engine) State() state.State {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.state
}

// update is the one place where the State changes.
func (e *Engine) update(change func(*state.State)) {
	e.mu.Lock()
	defer e.mu.Unlock()
	change(&e.state)
	for watcher := range e.watchers {
		select { // a slow watcher skips to the latest
		case <-watcher:
		default:
		}
		watcher <- e.state
	}
}

// follow calls report with the State and then with each change, until stop has returned.
func (e *Engine) follow(looking bool, report func(state.State)) (stop func()) {
	states, done := make(chan state.State, 1), make(chan struct{})
	e.mu.Lock()
	states <- e.state
	e.watchers[states] = looking
	e.mu.Unlock()
	go func() {
		defer close(done)
		for s := range states {
			if s.Phase != "" {
				report(s)
			}
		}
	}()
	return func() {
		e.mu.Lock()
		delete(e.watchers, states)
		e.mu.Unlock()
		close(states)
		<-done
	}
}

func (e *Engine) watch(ctx context.Context, req state.Request, report func(state.State)) (state.State, error) {
	if req.Overrides != nil {
		if _, _, err := e.prepare(req.Overrides); err != nil {
			return e.State(), err
		}
	}
	defer e.follow(req.Looking, report)()
	e.wake()
	<-ctx.Done()
	return e.State(), nil
}

func (e *Engine) wake() {
	select {
	case e.nudge <- struct{}{}:
	default:
	}
}

// takeTurn returns false if ctx ends first.
func (e *Engine) takeTurn(ctx context.Context) bool {
	select {
	case e.turn <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

func (e *Engine) endTurn() {
	<-e.turn
	e.wake()
}

func (e *Engine) tabOptions(cfg config.Config) loopback.Options {
	return loopback.Options{
		Launch: func(url string) error { return e.opts.Launch(cfg.Browser, url) },
		Render: func(w io.Writer, p loopback.Page) error {
			p.Helpdesk = cfg.Helpdesk()
			return e.opts.Render(w, p)
		},
		Timeout: cfg.BrowserTimeout,
		Offer: func(link string, why error) {
			e.update(func(s *state.State) {
				if s.Link, s.LinkReason = link, nil; why != nil {
					s.LinkReason = new(problem.New(problem.NoBrowser, why))
				}
			})
		},
	}
}
