package signout

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/auth/state"
)

const (
	// retryFor and sweepFor bound the work on other devices: this machine matters most.
	retryFor        = 5 * time.Second
	sweepFor        = time.Minute
	hurriedSweepFor = 1200 * time.Millisecond
	// clockSlack covers the rounding of the server's times to seconds.
	clockSlack = 3 * time.Second
)

// retry calls try, with growing pauses, until it returns false or retryFor has passed
// since its first failure: one request that stalls takes longer than that.
func (j Job) retry(ctx context.Context, try func() (again bool)) {
	var deadline time.Time
	for pause := 250 * time.Millisecond; try(); pause *= 2 {
		if deadline.IsZero() {
			deadline = time.Now().Add(retryFor)
		}
		wait := max(pause, time.Until(j.Realm.NotBefore()))
		if time.Now().Add(wait).After(deadline) {
			return
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return
		}
	}
}

func (r *run) endOthers(ctx context.Context) state.StepStatus {
	r.describeStranger(ctx)
	if r.Person == nil {
		r.note(problem.New(problem.NobodyFound))
		return state.Skipped
	}
	if r.Seen.Swept && !slices.ContainsFunc(r.keys, r.mayBeAlive) {
		return state.Done
	}
	limit := sweepFor
	if r.Hurried {
		limit = hurriedSweepFor
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var err error
	r.retry(ctx, func() bool {
		err = r.sweep(ctx)
		return problem.IsOutage(err) || err == nil && !r.Seen.Swept
	})
	if problem.Is(err, problem.NoWorkingToken) && r.Seen.Swept {
		err = nil // an earlier attempt did it all
	}
	return statusOf(r.note(err) && r.Seen.Swept)
}

// sweep lists, ends what is in scope, and lists again: only a list shows that something has ended.
func (r *run) sweep(ctx context.Context) error {
	witness, left, err := r.survey(ctx)
	if witness == nil {
		return err
	}
	if r.Seen.Upstreams == nil {
		r.Seen.Upstreams, _ = r.Realm.Upstreams(ctx, witness.Tokens) // without the list, the receipt speaks of "a provider"
	}
	if len(left) == 0 && len(r.toRevoke()) == 0 {
		return err
	}
	r.save()

	failure := r.end(ctx, left, ownAccount{r.Realm, witness.Tokens})
	if _, _, err = r.survey(ctx); err == nil && !r.Seen.Swept && !problem.Is(failure, problem.Lapsed) {
		return failure
	}
	return err
}

// Ender ends a person's sessions, by their own token or by a helpdesk agent's. Neither call's success proves anything.
type Ender interface {
	EndSession(ctx context.Context, id string) error
	RevokeOffline(ctx context.Context, clientID string) error
}

type ownAccount struct {
	realm  *keycloak.Realm
	tokens *keycloak.Tokens
}

func (a ownAccount) EndSession(ctx context.Context, id string) error {
	return a.realm.EndSession(ctx, a.tokens, id)
}

func (a ownAccount) RevokeOffline(ctx context.Context, clientID string) error {
	return a.realm.RevokeOffline(ctx, a.tokens, clientID)
}

// end returns the first failure.
func (r *run) end(ctx context.Context, sessions []*entry, account Ender) error {
	failures := make([]error, len(sessions))
	var group errgroup.Group
	group.SetLimit(keycloak.SideBySide) // each waits for its session's apps to answer Keycloak
	for i, e := range sessions {
		group.Go(func() error {
			failures[i] = account.EndSession(ctx, e.ID)
			e.Asked = e.Asked || failures[i] == nil
			return nil
		})
	}
	_ = group.Wait()
	for _, clientID := range r.toRevoke() {
		failures = append(failures, account.RevokeOffline(ctx, clientID))
	}
	return cmp.Or(failures...)
}

// survey brings the record up to the server's lists, and returns the sessions that are still to be ended by id.
func (r *run) survey(ctx context.Context) (witness *key, left []*entry, err error) {
	sessions, witness, err := r.list(ctx)
	if err != nil {
		return nil, nil, err
	}
	r.reconcile(sessions)
	for _, e := range r.Sessions {
		if e.Outcome == state.Alive && !e.Foreign && !r.spared(e.ID, witness) {
			left = append(left, e)
		}
	}
	err = r.surveyOffline(ctx, witness)
	if !r.revoking() && !problem.IsOutage(err) {
		err = nil // nothing was asked of offline access
	}
	r.Seen.Swept = len(left) == 0 && len(r.toRevoke()) == 0 && (err == nil || !r.revoking())
	return witness, left, err
}

func (r *run) reconcile(sessions []state.Session) {
	alive := map[string]bool{}
	r.listed, r.Seen.Offered = true, nil
	for _, s := range sessions {
		alive[s.ID] = true
		s.Current = s.ID == r.Seen.BrowserSession || !r.Seen.Asked && s.ID == r.ownSession()
		if r.inScope(s, sessions) {
			r.saw(s)
		} else if r.Order.Scope == state.Here && !r.startedAfter(s.Started, r.HereAt) && r.besideOurs(s, sessions, state.Session.LooksLike) {
			r.Seen.Offered = append(r.Seen.Offered, s)
		}
	}
	r.Sessions = slices.DeleteFunc(r.Sessions, func(e *entry) bool {
		switch {
		case alive[e.ID] || e.Foreign:
			return false
		case e.Listed || r.Order.Scope == state.OneSession && r.wasTheirs(e.ID):
			e.Outcome = state.Ended
			return false
		case r.Order.Scope == state.OneSession:
			r.note(problem.New(problem.UnknownSession, e.ID))
		}
		return true // it was over before this sign-out
	})
}

// wasTheirs tells a session that has just ended by itself from an id that is mistyped, or someone else's.
func (r *run) wasTheirs(id string) bool {
	return slices.Contains(r.Joined, id) || slices.ContainsFunc(r.LastSeen, func(s state.Session) bool { return s.ID == id })
}

func (r *run) inScope(s state.Session, all []state.Session) bool {
	switch {
	case r.find(s.ID) != nil:
		return true
	case r.Order.Scope == state.Everywhere:
		return r.fresh && r.AskedAt.Equal(r.HereAt) || !s.Started.After(r.AskedAt)
	case r.Order.Scope == state.Here:
		sameAddress := func(a, b state.Session) bool { return a.IP != "" && a.IP == b.IP }
		return slices.Contains(r.Joined, s.ID) ||
			r.Config.OwnAddress && !r.startedAfter(s.Started, r.HereAt) && r.besideOurs(s, all, sameAddress)
	}
	return false
}

// startedAfter reports whether a resumed sign-out must leave a session alone.
func (r *run) startedAfter(started, asked time.Time) bool { return !r.fresh && started.After(asked) }

// besideOurs reports whether s is alike to the browser's session or to Signoff's own.
func (r *run) besideOurs(s state.Session, all []state.Session, alike func(a, b state.Session) bool) bool {
	for _, id := range []string{r.Seen.BrowserSession, r.ownSession()} {
		if i := slices.IndexFunc(all, func(o state.Session) bool { return o.ID == id }); i >= 0 && alike(s, all[i]) {
			return true
		}
		if e := r.find(id); e != nil && alike(s, e.Session) { // someone else's, or ended by now
			return true
		}
	}
	return false
}

// spared reports whether a later step ends the session, and can prove it.
func (r *run) spared(id string, witness *key) bool {
	return slices.ContainsFunc(r.keys, func(k *key) bool {
		return k.SessionID == id && (k == witness || !k.spent && r.Realm.Now().Add(sweepFor).Before(k.RefreshExpires) || k == r.browserKey)
	})
}

func (r *run) revoking() bool { return r.Order.Scope == state.Everywhere && !r.Config.KeepOffline }

// surveyOffline goes by what is listed, not by what was asked for: on Keycloak
// 26.7, ending a session by id also ends the offline tokens that began in it.
func (r *run) surveyOffline(ctx context.Context, witness *key) error {
	var apps []state.App
	err := r.use(ctx, witness, func(t *keycloak.Tokens) (err error) {
		apps, err = r.Realm.OfflineApps(ctx, t)
		return err
	})
	r.reconcileOffline(apps, err)
	return err
}

func (r *run) reconcileOffline(apps []state.App, failure error) {
	if failure != nil {
		for i, app := range r.Offline {
			if app.Outcome != state.Revoked {
				r.Offline[i].Outcome = state.Unknown
			}
		}
		return
	}
	for i := range r.Offline {
		r.Offline[i].Outcome = state.Revoked
	}
	for _, app := range apps {
		i := slices.IndexFunc(r.Offline, func(a state.AppResult) bool { return a.ClientID == app.ClientID })
		if i < 0 {
			i, r.Offline = len(r.Offline), append(r.Offline, state.AppResult{App: app})
		}
		r.Offline[i].Outcome = state.Kept
		if r.revoking() {
			r.Offline[i].Outcome = state.Unknown
		}
	}
}

func (r *run) toRevoke() (clientIDs []string) {
	for _, app := range r.Offline {
		if r.revoking() && app.Outcome == state.Unknown {
			clientIDs = append(clientIDs, app.ClientID)
		}
	}
	return clientIDs
}

// describeStranger reads which apps someone else has in this browser, and nothing more of theirs is kept.
func (r *run) describeStranger(ctx context.Context) {
	if r.Seen.Stranger == nil || r.browserKey == nil {
		return
	}
	upstreams, err := r.Realm.Upstreams(ctx, r.browserKey.Tokens)
	r.Seen.Detour = err != nil || len(upstreams) > 0
	sessions, _ := r.Realm.Sessions(ctx, r.browserKey.Tokens) // without it, the receipt names no app of theirs
	for _, s := range sessions {
		if s.Current {
			r.saw(s)
		}
	}
}
