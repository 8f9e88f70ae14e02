package signout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"signoff/auth/problem"
	"signoff/auth/state"
)

func (r *run) receipt() state.Receipt {
	r.nameWhatMayBeLeft()
	r.doubtTheBrowsersSession()
	receipt := state.Receipt{
		Result: state.Unconfirmed, Scope: r.Order.Scope, Browser: cmp.Or(r.Seen.Browser, state.BrowserNotChecked),
		Sessions: []state.SessionResult{}, OfflineApps: append([]state.AppResult{}, r.Offline...),
		Apps: r.judgeApps(r.Config), Upstreams: []state.Upstream{},
		Offered: append([]state.Session{}, r.Seen.Offered...), User: r.Person, At: r.Realm.Now().Truncate(time.Second),
		Trigger: r.Order.Trigger,
	}
	for _, e := range r.Sessions {
		receipt.Sessions = append(receipt.Sessions, e.SessionResult)
	}
	left := receipt.Left()
	if left == 0 && r.checkedEnough() {
		receipt.Result = state.Confirmed
		// What failed on the way, and was made up for, is no longer the person's concern.
		r.problems = slices.DeleteFunc(r.problems, func(p problem.Problem) bool {
			return signInHelps(p.Code) || problem.IsOutage(p) || p.Code == problem.BrowserSilent && receipt.Browser == state.BrowserOut
		})
	}
	if left == 1 {
		r.note(problem.New(problem.SessionsLeft, "1 session"))
	} else if left > 1 {
		r.note(problem.New(problem.SessionsLeft, fmt.Sprint(left, " sessions")))
	}
	if ids := r.toRevoke(); len(ids) > 0 {
		r.note(problem.New(problem.OfflineLeft, strings.Join(ids, ", ")))
	}
	if r.Seen.Stranger != nil {
		r.note(problem.New(problem.SomeoneElse, r.Seen.Stranger.Label()))
	}
	for _, upstream := range r.Seen.Upstreams {
		if upstream.Outcome = state.MayRemain; r.Seen.PageReturned && r.Seen.Stranger == nil {
			upstream.Outcome = state.Asked
		} else if r.Order.Scope != state.OneSession || r.Seen.BrowserSession != "" {
			r.note(problem.New(problem.UpstreamMayRemain, upstream.Name))
		}
		receipt.Upstreams = append(receipt.Upstreams, upstream)
	}
	receipt.Problems = r.problems
	return receipt
}

// checkedEnough reports whether the record's sessions are all that the scope covers.
func (r *run) checkedEnough() bool {
	if r.Person == nil || r.Seen.Browser == state.BrowserIn && !r.Seen.LeaveBrowser {
		return false
	}
	switch r.Order.Scope {
	case state.Everywhere:
		return r.Seen.Swept
	case state.Here:
		browserKnown := r.Order.NoBrowser || r.Seen.Asked || r.Seen.Browser == state.BrowserOut
		return browserKnown && (r.Seen.Swept || !r.Config.OwnAddress && len(r.Sessions) > 0)
	}
	return !r.problems.Has(problem.UnknownSession) && len(r.Sessions) > 0
}

// nameWhatMayBeLeft falls back on what Signoff knew before, if the server gave no list.
func (r *run) nameWhatMayBeLeft() {
	if r.Seen.Swept || r.listed {
		return
	}
	if r.Order.Scope == state.Here {
		for _, id := range r.Joined {
			r.add(id)
		}
	}
	for _, s := range r.LastSeen {
		if r.Order.Scope == state.Everywhere || r.find(s.ID) != nil {
			if e := r.add(s.ID); !e.Listed {
				e.Session = s
			}
		}
	}
}

// doubtTheBrowsersSession is for a crash that came before the browser's token was stored. That the
// browser has since lost its session proves no end, but neither may the session be called alive.
func (r *run) doubtTheBrowsersSession() {
	e := r.find(r.Seen.BrowserSession)
	if e != nil && e.Outcome == state.Alive && r.Seen.Browser == state.BrowserOut && !r.listed && len(r.keys) == 0 {
		e.Outcome = state.Unknown
	}
}

// signInHelps marks the problems whose hint is "Sign in to finish".
func signInHelps(code problem.Code) bool {
	return slices.Contains([]problem.Code{problem.NobodyFound, problem.NoWorkingToken, problem.SessionsLeft, problem.OfflineLeft}, code)
}
