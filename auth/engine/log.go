package engine

import (
	"slices"

	"signoff/auth/state"
)

// logChange writes codes and counts only: the log outlives the person, and goes into tickets.
func (e *Engine) logChange(old, now state.State) {
	if now.Phase != old.Phase && (old.Phase != "" || e.senses.Load() != nil) || !slices.Equal(now.Problems.Codes(), old.Problems.Codes()) {
		e.opts.Log.Info("state", "state", now.Phase, "sessions", len(now.Sessions), "problems", now.Problems.Codes())
	}
	if now.Countdown != nil && old.Countdown == nil {
		e.opts.Log.Info("grace", "trigger", now.Countdown.Trigger)
	}
	if r := now.Receipt; r != nil && r != old.Receipt {
		apps := map[state.Outcome]int{}
		for _, app := range r.Apps {
			apps[app.Outcome]++
		}
		e.opts.Log.Info("sign-out", "result", r.Result, "scope", r.Scope, "trigger", r.Trigger, "pending", r.Pending, "browser", r.Browser,
			"ended", len(r.Sessions)-r.Left(), "left", r.Left(), "apps", apps, "problems", r.Problems.Codes())
	}
}
