package signout

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"

	"signoff/auth/keycloak"
	"signoff/auth/loopback"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
)

func (r *run) openTab(ctx context.Context) (err error) {
	if r.tab == nil {
		r.tab, err = loopback.Listen(ctx, r.Tab)
	}
	return err
}

func (r *run) closeTab() {
	if r.tab != nil {
		r.tab.Close()
	}
}

func (r *run) probe(ctx context.Context) (*keycloak.Tokens, error) {
	if err := r.openTab(ctx); err != nil {
		return nil, err
	}
	t, err := Probe(ctx, r.Realm, r.tab)
	if errors.Is(err, loopback.ErrNoReturn) {
		r.note(r.Realm.CheckClient(ctx, r.tab.Callback())) // the likeliest causes
	}
	return t, err
}

// Probe asks the browser who it is, with prompt=none. No tokens and no error mean nobody.
func Probe(ctx context.Context, realm *keycloak.Realm, tab *loopback.Tab) (*keycloak.Tokens, error) {
	attempt, err := realm.Authorize(ctx, tab.Callback(), keycloak.PromptNever)
	if err != nil {
		return nil, err
	}
	back, err := tab.Visit(ctx, loopback.Trip{URL: attempt.URL, State: attempt.State, Admits: keycloak.IsAnswer})
	if err != nil {
		return nil, silent(err)
	}
	t, err := attempt.Finish(ctx, back.Query)
	if problem.Is(err, problem.SignInFailed) {
		return nil, silent(errors.New(cmp.Or(back.Query.Get("error"), err.Error())))
	}
	return t, err
}

func silent(err error) error {
	if errors.Is(err, context.Canceled) {
		return err
	}
	return errors.Join(problem.New(problem.BrowserSilent, err), err)
}

// concernsBrowser is false for a sign-out of other devices' sessions, once Signoff has a token that can end them.
func (r *run) concernsBrowser(ctx context.Context) bool {
	if r.Order.Scope != state.OneSession || slices.ContainsFunc(r.Order.IDs, func(id string) bool { return slices.Contains(r.Joined, id) }) {
		return true
	}
	_, _, err := r.list(ctx)
	return problem.Is(err, problem.NoWorkingToken)
}

func (r *run) askBrowser(ctx context.Context) state.StepStatus {
	if r.Seen.Browser == state.BrowserOut && (r.Seen.AppsVisited || !r.hasAppsToVisit()) {
		r.browserDone = true // by an earlier attempt; whoever is there now came later
		return state.Done
	}
	if r.Seen.LeaveBrowser || !r.concernsBrowser(ctx) {
		r.Seen.LeaveBrowser = true
		return state.Skipped
	}
	t, err := r.probe(ctx)
	if !r.note(err) {
		return state.Failed
	}
	r.Seen.Asked = true
	if t != nil {
		r.learnClock(t.Skew)
		r.adopt(ctx, t)
	}
	return state.Done
}

// adopt takes the browser's tokens, and decides whether its session is in scope.
func (r *run) adopt(ctx context.Context, t *keycloak.Tokens) {
	known := r.find(t.SessionID) != nil
	newer := !known && !r.fresh && r.beganLater(ctx, t)
	if r.Person == nil && !newer {
		r.Person = &t.User
	}
	theirs := r.Person != nil && r.Person.ID == t.User.ID
	inScope := !newer && (r.Order.Scope != state.OneSession || known)
	if inScope || theirs {
		// Joining a session again outdates the refresh token that we had for it.
		r.keys = slices.DeleteFunc(r.keys, func(k *key) bool { return k.SessionID == t.SessionID })
		r.browserKey = &key{Tokens: t, slot: vault.Browser}
		if t.SessionID == r.ownSession() {
			r.browserKey.slot = vault.Own
		}
		r.keys = slices.Insert(r.keys, 0, r.browserKey)
		r.keep(r.browserKey.slot, t)
		r.shut = r.shut && !theirs
	}
	if !inScope {
		r.Seen.LeaveBrowser, r.Seen.Browser = true, state.BrowserIn
		return
	}
	e := r.add(t.SessionID)
	e.Outcome, e.Current, r.Seen.BrowserSession = state.Alive, true, t.SessionID
	if !theirs {
		e.Foreign, r.Seen.Stranger = true, &t.User
	}
}

// beganLater reports whether the browser's session is newer than the request, as it is taken to be if nothing tells.
func (r *run) beganLater(ctx context.Context, t *keycloak.Tokens) bool {
	if sessions, err := r.Realm.Sessions(ctx, t); err == nil {
		return sessions[0].Started.After(r.HereAt)
	}
	return t.AuthTime.IsZero() || t.AuthTime.After(r.HereAt)
}

// answeredLate reports, once, that the check found someone in a browser which had not answered before.
func (r *run) answeredLate() bool {
	if r.Seen.Asked || r.browserKey == nil {
		return false
	}
	r.Seen.Asked, r.Seen.Browser = true, ""
	r.problems = slices.DeleteFunc(r.problems, func(p problem.Problem) bool {
		return slices.Contains([]problem.Code{problem.NobodyFound, problem.NoWorkingToken, problem.BrowserSilent, problem.BrowserSignedIn}, p.Code)
	})
	return true
}

// browserInPlay reports whether the steps after the first may use the browser.
func (r *run) browserInPlay() bool {
	if r.Order.Scope == state.OneSession && r.Seen.BrowserSession == "" && r.find(r.ownSession()) == nil {
		return false
	}
	// A resumed sign-out must know whose the browser is before it touches it.
	return !r.Seen.LeaveBrowser && !r.browserDone && (r.fresh || r.Seen.Asked)
}

func (r *run) visitLogoutPage(ctx context.Context) state.StepStatus {
	// The browser's own hint comes first: with any other, the page stops and asks.
	i := slices.IndexFunc(r.keys, func(k *key) bool { return r.find(k.SessionID) != nil || k.slot == vault.Own && !k.Remote })
	if i < 0 || !r.browserInPlay() || !r.note(r.openTab(ctx)) {
		return state.Skipped
	}
	hint, stateParam := r.keys[i], rand.Text()
	address, err := r.Realm.LogoutPage(ctx, hint.Tokens, r.tab.Callback(), stateParam)
	if !r.note(err) {
		return state.Failed
	}
	back, err := r.tab.Visit(ctx, loopback.Trip{URL: address, State: stateParam})
	if errors.Is(err, loopback.ErrNoReturn) {
		r.note(problem.New(problem.LogoutPageStalled))
	}
	if e := r.find(hint.SessionID); err == nil && e != nil && e.Outcome == state.Alive {
		if e.Asked = true; hint == r.browserKey {
			r.Seen.PageReturned = true
			r.traceFrontChannel(ctx, e, back)
		}
	}
	return statusOf(err == nil)
}

func (r *run) checkBrowser(ctx context.Context) state.StepStatus {
	if !r.browserInPlay() {
		return state.Skipped
	}
	t, err := r.probe(ctx)
	switch {
	case !r.note(err):
		return state.Failed
	case t == nil:
		r.Seen.Browser = state.BrowserOut
		return state.Done
	}
	// Alive, whatever an earlier answer said. Keep the tokens for a later attempt.
	r.adopt(ctx, t)
	if !r.Seen.LeaveBrowser {
		r.Seen.Browser, r.Seen.PageReturned = state.BrowserIn, false
		r.note(problem.New(problem.BrowserSignedIn, t.User.Label()))
	}
	return state.Failed
}

// visitApps goes to every logout_url, whether or not a session listed the app:
// its cookie can outlive the SSO session by weeks.
func (r *run) visitApps(ctx context.Context) state.StepStatus {
	if !r.browserInPlay() || !r.note(r.openTab(ctx)) {
		return state.Skipped
	}
	r.Seen.Visits = map[string]visit{}
	status := state.Done
	for _, app := range r.Config.Apps {
		var err error
		switch {
		case app.LogoutURL == "":
			continue
		case app.Returns():
			err = r.tab.VisitApp(ctx, app.LogoutVisit)
		default:
			err = cmp.Or(r.tab.Send(ctx, app.LogoutURL), loopback.ErrNoReturn)
		}
		if err == nil {
			r.Seen.Visits[app.ClientID] = returned
			continue
		}
		status = state.Failed
		if errors.Is(err, loopback.ErrNoReturn) {
			r.Seen.Visits[app.ClientID] = lost
		}
	}
	r.Seen.AppsVisited = ctx.Err() == nil
	return status
}
