package signout

import (
	"context"
	"slices"
	"time"

	"signoff/auth/loopback"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
)

func (r *run) finish(ctx context.Context) state.Receipt {
	interrupted := ctx.Err() != nil
	receipt := r.receipt()
	// An interruption may have come before the browser's part, whatever the sessions say.
	stuck := interrupted || receipt.Result == state.Unconfirmed && r.mayDoMoreLater()
	deferred := r.browserIsDue() && (r.Hurried || r.Unattended)
	if !stuck {
		// Erase first: while the record stands, nothing else will use the tokens.
		receipt.Problems = receipt.Problems.With(r.erase(context.WithoutCancel(ctx)))
	}
	if receipt.Pending = stuck || deferred; receipt.Pending {
		receipt.Result, r.Deferred = state.Unconfirmed, r.Deferred || !stuck
		receipt.Problems = slices.DeleteFunc(receipt.Problems, func(p problem.Problem) bool { return signInHelps(p.Code) })
		if receipt.Problems = append(problem.List{problem.New(problem.Pending)}, receipt.Problems...); !stuck {
			receipt.Problems = receipt.Problems.With(problem.New(problem.BrowserDeferred))
		}
		r.save()
		r.awaitKeyring(ctx, nil) // a later attempt needs what is being stored
		r.outlastTheSecond(ctx)
	} else {
		receipt.Problems = receipt.Problems.With(r.Journal.Clear())
	}
	if r.Config.SharedMachine {
		receipt = receipt.Anonymised()
	}
	if r.tab != nil && !interrupted {
		r.tab.Show(ctx, loopback.Page{Receipt: &receipt})
	}
	if !receipt.FoundNobody() { // the one before says more
		_ = r.Journal.keep(receipt) // a folder that cannot be written is on the receipt already
	}
	return receipt
}

func (r *run) browserIsDue() bool {
	return !r.Order.NoBrowser && !r.Seen.Asked && !r.Seen.LeaveBrowser && r.Seen.Browser == ""
}

// mayDoMoreLater reports whether what stopped this attempt can pass, and the means to go on will be there.
func (r *run) mayDoMoreLater() bool {
	browserUnheard := !r.Order.NoBrowser && !r.Seen.Asked
	return r.shut || r.outage && (browserUnheard || slices.ContainsFunc(r.keys, r.mayBeAlive))
}

// outlastTheSecond returns once the second of the request is over. Keycloak counts in
// seconds, so a session begun after "not finished" was said could else pass for an older one.
func (r *run) outlastTheSecond(ctx context.Context) {
	select {
	case <-time.After(min(r.HereAt.Truncate(time.Second).Add(time.Second).Sub(r.Realm.Now()), time.Second)):
	case <-ctx.Done():
	}
}

func (r *run) erase(ctx context.Context) error {
	if own := r.ownSession(); r.Order.Scope == state.OneSession && !slices.Contains(r.Order.IDs, own) {
		r.awaitKeyring(ctx, nil)
		return r.Vault.Erase(ctx, vault.Browser)
	}
	for _, k := range r.keys {
		if k.Remote && r.mayBeAlive(k) && !r.Hurried { // the other device stays signed in, without us
			r.Realm.Leave(ctx, k.Tokens)
		}
	}
	r.dropWrites()
	return r.Vault.Erase(ctx)
}
