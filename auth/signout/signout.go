// Package signout ends sessions, and reports only what it saw end.
package signout

import (
	"bytes"
	"context"
	"encoding/json"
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
	// Hurried leaves the browser's part for a later attempt: the machine is about to sleep or log off.
	Hurried bool
	// Unattended leaves it for later if the browser does not answer: the screen is locked.
	Unattended bool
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
	keyring
	// saved is the record as it was last written.
	saved []byte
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
	defer r.gatherKeys(ctx)()
	r.reach(ctx)

	// 2. The browser's session need not be Signoff's, and Signoff may have none.
	r.step(ctx, state.StepAskBrowser, r.askBrowser)
	r.awaitKeyringIfNeeded(ctx)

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

// reachPatience keeps a person from waiting long for "not finished". Later attempts give a slow server more time.
const reachPatience = 8 * time.Second

func (r *run) reach(ctx context.Context) {
	if r.fresh {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, reachPatience)
		defer cancel()
	}
	err := r.Realm.Reach(ctx)
	r.reached = r.note(err)
	// The realm was there when it gave us tokens. A load balancer may answer 404 while it is down.
	r.outage = r.outage || err != nil && (len(r.keys) > 0 || r.Deferred)
}

func (r *run) planSteps() {
	ids := []state.StepID{state.StepEndOthers, state.StepConfirm}
	if !r.Order.NoBrowser && !r.Hurried {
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

func (r *run) save() {
	rec := r.Record
	if r.Config.SharedMachine {
		rec = rec.anonymous()
	}
	if now, _ := json.Marshal(rec); !bytes.Equal(now, r.saved) {
		r.problems = r.problems.With(r.Journal.write(rec))
		r.saved, _ = json.Marshal(rec)
	}
}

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
