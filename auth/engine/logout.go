package engine

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"signoff/auth/problem"
	"signoff/auth/signout"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/internal/config"
	"signoff/internal/statefile"
)

// lockPatience is how long a sign-out waits for another process's to finish.
const lockPatience = 10 * time.Minute

func (e *Engine) lockSignOut(ctx context.Context, patience time.Duration) (unlock func(), err error) {
	unlock, err = statefile.Lock(ctx, filepath.Join(e.opts.StateDir, "signout.lock"), patience)
	switch {
	case errors.Is(err, statefile.ErrLocked) || err != nil && ctx.Err() != nil:
		return nil, problem.New(problem.Pending)
	case err != nil:
		return func() {}, nil // an unusable state folder must not stop a sign-out; the receipt names it
	}
	return unlock, nil
}

func checkOrder(order state.Order, user *state.User) error {
	switch {
	case !slices.Contains([]state.Scope{state.Everywhere, state.Here, state.OneSession}, order.Scope):
		return problem.New(problem.Usage, "A sign-out needs a scope")
	case order.Scope == state.OneSession && len(order.IDs) == 0 || slices.Contains(order.IDs, ""):
		return problem.New(problem.Usage, "A session's id cannot be empty")
	case order.UserID != "" && user != nil && user.ID != order.UserID:
		return problem.New(problem.OtherPerson, user.Label())
	}
	return nil
}

func (e *Engine) logout(ctx context.Context, order state.Order, overrides *config.Overrides) (*state.Receipt, error) {
	at, cfg, err := e.prepare(overrides)
	if err != nil {
		return nil, err
	}
	before := e.State()
	if err := checkOrder(order, before.User); err != nil {
		return nil, err
	}
	e.cancelSignIn()
	end := e.beginSignOut()
	defer end()
	if !e.takeTurn(ctx) {
		return nil, ctx.Err()
	}
	defer e.endTurn()
	// A second click while the first was at work gets the same answer, not "nobody found".
	if r := e.State().Receipt; r != nil && r != before.Receipt && r.Result == state.Confirmed && covers(*r, order) {
		return r, nil
	}
	unlock, err := e.lockSignOut(ctx, lockPatience)
	if err != nil {
		return nil, err
	}
	defer unlock()
	ctx, stop := e.stoppable(ctx)
	defer stop()
	pending, _ := at.journal.Read() // this request replaces one that cannot be read
	job := e.job(at, cfg)
	job.Unattended = order.Trigger == config.OnLock
	receipt := job.Start(ctx, pending, order)
	e.settle(ctx, at, cfg, &receipt)
	return &receipt, nil
}

// stoppable lets a sleep or a logoff take over from the sign-out that has the lock.
func (e *Engine) stoppable(ctx context.Context) (context.Context, context.CancelFunc) {
	e.mu.Lock()
	defer e.mu.Unlock()
	ctx, e.stopSignOut = context.WithCancel(ctx)
	return ctx, e.stopSignOut
}

func covers(r state.Receipt, order state.Order) bool {
	for _, id := range order.IDs {
		if !slices.ContainsFunc(r.Sessions, func(s state.SessionResult) bool { return s.ID == id }) {
			return false
		}
	}
	browserSeen := order.NoBrowser || r.Browser != state.BrowserNotChecked
	return order.Scope == state.OneSession || browserSeen && (r.Scope == state.Everywhere || r.Scope == order.Scope)
}

// beginSignOut shows at once that the click was heard, whatever it has to wait for.
func (e *Engine) beginSignOut() (end func()) {
	e.update(func(s *state.State) {
		if e.signingOut++; e.signingOut == 1 {
			e.after.phase, e.after.problems, s.Steps = s.Phase, s.Problems, []state.Step{}
		}
		e.stopLook()
		s.Phase, s.Problems, s.Diagnosis = state.SigningOut, nil, nil
	})
	return func() {
		e.update(func(s *state.State) {
			if e.signingOut--; e.signingOut == 0 {
				s.Phase, s.Problems, s.Steps = e.after.phase, e.after.problems, nil
			}
		})
	}
}

// resume makes an attempt at the pending sign-out, if there is one, and reports
// whether it is pending still. The caller has the turn.
func (e *Engine) resume(ctx context.Context, at *site, cfg config.Config, why motive) (pending bool, err error) {
	rec, err := at.journal.Read()
	e.mu.Lock()
	e.pace.pending = rec != nil
	away, parked := e.away, e.pace.parked
	e.mu.Unlock()
	if rec == nil || parked && why < asked && (away.Asleep || away.Locked) {
		return rec != nil, err
	}
	unlock, err := e.lockSignOut(ctx, 0)
	if err != nil { // another process is at it
		e.update(func(s *state.State) {
			s.Phase, s.User, s.Problems, s.CheckedAt = state.SigningOut, rec.Person.Named(), problem.List{}.With(err), time.Now()
		})
		return true, nil
	}
	defer unlock()
	if rec, err = at.journal.Read(); rec == nil {
		return false, err
	}
	defer e.beginSignOut()()
	ctx, stop := e.stoppable(ctx)
	defer stop()
	job := e.job(at, cfg)
	job.Hurried, job.Unattended = away.Asleep && why < asked, away.Locked && why < asked && rec.Order.Trigger != ""
	receipt := job.Resume(ctx, rec)
	e.settle(ctx, at, cfg, &receipt)
	return receipt.Pending, nil
}

func (e *Engine) job(at *site, cfg config.Config) signout.Job {
	return signout.Job{
		Config: cfg, Realm: at.realm, Vault: at.vault, Journal: at.journal, Tab: e.tabOptions(cfg),
		LastSeen: e.State().Sessions,
		Progress: func(steps []state.Step) { e.update(func(s *state.State) { s.Steps = steps }) },
	}
}

func openedATab(step state.Step) bool {
	return step.ID == state.StepAskBrowser && step.Status != state.Skipped
}

// settle works out the State that follows an attempt.
func (e *Engine) settle(ctx context.Context, at *site, cfg config.Config, receipt *state.Receipt) {
	seen := observation{phase: state.NotConnected}
	held := at.vault.Held(vault.Own)
	switch {
	case receipt.Pending:
		seen = observation{phase: state.SigningOut, problems: receipt.Problems}
	case held != nil: // another device's session was ended
		seen = e.observe(ctx, at, cfg, glance)
	case receipt.Result == state.Confirmed && (receipt.Scope != state.OneSession || receipt.Browser == state.BrowserOut):
		seen.phase = state.SignedOut
	}
	e.update(func(s *state.State) {
		e.pace.looked(seen.tokens, !receipt.Pending)
		e.pace.pending, e.pace.parked = receipt.Pending, receipt.Problems.Has(problem.BrowserDeferred)
		switch {
		case !receipt.Pending || e.pace.parked:
			e.pace.outages, e.pace.fruitless = 0, 0
		case receipt.Problems.Has(problem.KeyringLocked) || slices.ContainsFunc(s.Steps, openedATab):
			e.pace.fruitless++
		default:
			e.pace.outages++
		}
		e.after.phase, e.after.problems = seen.phase, seen.problems
		s.Receipt, s.CheckedAt = receipt, time.Now()
		switch {
		case receipt.Pending && held != nil:
			s.User, s.Ends = &held.User, nil
		case receipt.Pending && !e.pace.parked:
			s.User, s.Ends = receipt.User.Named(), nil
		case seen.tokens == nil:
			forget(s)
			e.pace.listed = observation{}
			at.agent.Store(nil)
		default:
			s.User = &seen.tokens.User
		}
		if seen.sessions != nil {
			s.ListedAt, s.Sessions, s.OfflineApps = s.CheckedAt, seen.sessions, seen.offline
		}
	})
	e.wake()
}
