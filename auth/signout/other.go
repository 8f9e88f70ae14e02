package signout

import (
	"context"
	"slices"

	"signoff/auth/problem"
	"signoff/auth/state"
)

// Account is a person's, in a helpdesk agent's hands.
type Account interface {
	Sessions(ctx context.Context) ([]state.Session, error)
	OfflineApps(ctx context.Context) ([]state.App, error)
	Ender
}

// SomeoneElse signs a person out everywhere, with no browser and no record: it
// needs only the job's Config and Realm. If it fails before any change, there is no receipt.
func (j Job) SomeoneElse(ctx context.Context, person state.User, account Account) (*state.Receipt, error) {
	j.Config.KeepOffline = false
	r := &run{Job: j, Record: &Record{Order: state.Order{Scope: state.Everywhere, NoBrowser: true}, Person: &person, fresh: true}}
	survey := func() ([]*entry, error) {
		sessions, err := account.Sessions(ctx)
		if err != nil {
			return nil, err
		}
		r.reconcile(sessions)
		apps, err := account.OfflineApps(ctx)
		r.reconcileOffline(apps, err)
		left := slices.DeleteFunc(slices.Clone(r.Sessions), func(e *entry) bool { return e.Outcome == state.Ended })
		r.Seen.Swept = err == nil && len(left) == 0 && len(r.toRevoke()) == 0
		return left, err
	}
	var err error
	r.retry(ctx, func() bool {
		var left []*entry
		if left, err = survey(); err == nil && !r.Seen.Swept {
			failure := r.end(ctx, left, account)
			if _, err = survey(); err == nil && !r.Seen.Swept && !problem.Is(failure, problem.UnknownSession) {
				err = failure
			}
		}
		return problem.IsOutage(err) || err == nil && !r.Seen.Swept
	})
	changed := slices.ContainsFunc(r.Sessions, func(e *entry) bool { return e.Outcome == state.Ended || e.Asked })
	if !r.listed || problem.Is(err, problem.MissingAdminRole) && !changed {
		return nil, err
	}
	r.note(err)
	receipt := r.receipt()
	receipt.ByHelpdesk = true
	for i, p := range receipt.Problems {
		if signInHelps(p.Code) {
			receipt.Problems[i].Hint = "Sign them out again. If it stays, look at the person's Sessions and Consents in the admin console."
		}
	}
	receipt.Problems = receipt.Problems.With(problem.New(problem.NeedsTheirBrowser))
	return &receipt, nil
}
