// Package signout ends sessions, and reports only what it saw end.
package signout

import (
	"context"
	"slices"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/loopback"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/internal/config"
)

// Job is what a sign-out works with. The caller holds the OS user's sign-out lock.
type Job struct {
	Config  config.Config
	Realm   *keycloak.Realm
	Vault   *vault.Vault
	Journal Journal
	Tab     loopback.Options
	// LastSeen is the monitor's latest list. It names what may be left if the server cannot.
	LastSeen []state.Session
	// Progress gets the steps at each change.
	Progress func([]state.Step)
}

// run is one attempt at a record.
type run struct {
	Job
	*Record
	// keys are the tokens at hand, the most useful first. browserKey is the one that this attempt got from the browser.
	keys       []*key
	browserKey *key
	tab        *loopback.Tab
	steps      []state.Step
	problems   problem.List

	// reached means that the realm answered. outage means that something else did not, and may later.
	reached, outage bool
	// keyringShut means that the keyring holds tokens which it would not give.
	keyringShut bool
	// listed means that the server gave a list of the person's sessions.
	listed bool
	// browserDone means that an earlier attempt did the browser's part.
	browserDone bool
}

// Start records a sign-out, on top of the pending one if there is any, and attempts it.
func (j Job) Start(ctx context.Context, pending *Record, order state.Order) state.Receipt {
	if pending == nil {
		notes := j.Vault.Notes()
		pending = &Record{Person: notes.User, Joined: notes.Joined, unverified: true}
	}
	pending.merge(order, j.Realm.Now())
	skew, heard := j.Realm.Skew()
	pending.ClockKnown = heard || skew != 0
	return j.Resume(ctx, pending)
}

// Resume makes one attempt at the record. The order of the steps matters.
func (j Job) Resume(ctx context.Context, rec *Record) state.Receipt {
	r := &run{Job: j, Record: rec}
	defer r.closeTab()
	r.planSteps()

	// 1. On disk before anything else, so that a crash cannot lose the request.
	r.save()
	r.gatherKeys(ctx)
	r.reached = r.note(r.Realm.Reach(ctx))

	// 2. The browser's session need not be Signoff's, and Signoff may have none.
	r.step(ctx, state.StepAskBrowser, r.askBrowser)

	// The second round is for a browser so slow that it first answers at step 6.
	for again := true; again; again = r.answeredLate() {
		// 3. One by one, since only that tells the back-channel apps of every
		// session. The browser's and our own are spared: the next steps need them.
		r.step(ctx, state.StepEndOthers, r.endOthers)

		// 4. While the browser's session is alive: only then does Keycloak's page
		// reach front-channel apps and an upstream provider.
		r.step(ctx, state.StepLogoutPage, r.visitLogoutPage)

		// 5. The browser's return proves nothing, and it may not have returned.
		r.step(ctx, state.StepConfirm, r.endOwn)

		// 6. Only the browser can show that it is out.
		r.step(ctx, state.StepCheckBrowser, r.checkBrowser)
	}

	// 7. After Keycloak, or each app would sign straight back in.
	r.step(ctx, state.StepVisitApps, r.visitApps)

	// 8. Erase, then tell.
	return r.finish(ctx)
}

func (r *run) planSteps() {
	ids := []state.StepID{state.StepEndOthers, state.StepConfirm}
	if !r.Order.NoBrowser {
		ids = []state.StepID{state.StepAskBrowser, state.StepEndOthers, state.StepLogoutPage, state.StepConfirm, state.StepCheckBrowser}
		if r.hasAppsToVisit() {
			ids = append(ids, state.StepVisitApps)
		}
	}
	for _, id := range ids {
		r.steps = append(r.steps, state.Step{ID: id, Status: state.Waiting})
	}
	r.Progress(slices.Clone(r.steps))
}

func (r *run) hasAppsToVisit() bool {
	return slices.ContainsFunc(r.Config.Apps, func(a config.App) bool { return a.LogoutURL != "" })
}

// step runs a planned stage, and saves what it saw.
func (r *run) step(ctx context.Context, id state.StepID, do func(context.Context) state.StepStatus) {
	i := slices.IndexFunc(r.steps, func(s state.Step) bool { return s.ID == id })
	if i < 0 {
		return
	}
	mark := func(status state.StepStatus) {
		r.steps[i].Status = status
		r.Progress(slices.Clone(r.steps))
	}
	// An app's own cookie can be cleared while Keycloak is away, though not at every retry.
	if ctx.Err() != nil || !r.reached && (id != state.StepVisitApps || !r.fresh) {
		mark(state.Skipped)
		return
	}
	mark(state.Running)
	status := do(ctx)
	r.save()
	mark(status)
}

func (r *run) save() { r.problems = r.problems.With(r.Journal.write(r.Record)) }

// note puts an error on the receipt, and reports whether there was none.
func (r *run) note(err error) bool {
	r.problems = r.problems.With(err)
	r.outage = r.outage || problem.IsOutage(err)
	return err == nil
}

func statusOf(ok bool) state.StepStatus {
	if ok {
		return state.Done
	}
	return state.Failed
}

// learnClock moves the request's times onto the server's clock, once that is known.
func (r *run) learnClock(skew time.Duration) {
	if !r.ClockKnown {
		r.AskedAt, r.HereAt, r.ClockKnown = r.AskedAt.Add(skew), r.HereAt.Add(skew), true
	}
}

func (r *run) finish(ctx context.Context) state.Receipt {
	interrupted := ctx.Err() != nil
	receipt := r.receipt()
	// An interruption may have come before the browser's part, whatever the sessions say.
	receipt.Pending = interrupted || receipt.Result == state.Unconfirmed && r.mayDoMoreLater()
	if receipt.Pending {
		receipt.Result = state.Unconfirmed
		receipt.Problems = slices.DeleteFunc(receipt.Problems, func(p problem.Problem) bool { return signInHelps(p.Code) })
		receipt.Problems = append(problem.List{problem.New(problem.Pending)}, receipt.Problems...)
	} else {
		// Erase first: while the record stands, nothing else will use the tokens.
		receipt.Problems = receipt.Problems.With(r.erase(context.WithoutCancel(ctx))).With(r.Journal.Clear())
	}
	if r.tab != nil && !interrupted {
		r.tab.Show(ctx, loopback.Page{Receipt: &receipt})
	}
	return receipt
}

// mayDoMoreLater reports whether what stopped this attempt can pass, and the means to go on will be there.
func (r *run) mayDoMoreLater() bool {
	browserUnheard := !r.Order.NoBrowser && !r.Seen.Asked
	return r.keyringShut || r.outage && (browserUnheard || slices.ContainsFunc(r.keys, r.mayBeAlive))
}

func (r *run) erase(ctx context.Context) error {
	if own := r.ownSession(); r.Order.Scope == state.OneSession && !slices.Contains(r.Order.IDs, own) {
		return r.Vault.Erase(ctx, vault.Browser)
	}
	return r.Vault.Erase(ctx)
}
