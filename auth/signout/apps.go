package signout

import (
	"cmp"
	"slices"
	"strings"

	"signoff/auth/state"
	"signoff/internal/config"
	"signoff/internal/plain"
)

// judgeApps gives an outcome to every app that may have had a login in scope:
// those in the sessions, those with offline access, and those with a logout_url.
func (rec *Record) judgeApps(cfg config.Config) []state.AppResult {
	names := map[string]string{}
	for _, e := range rec.Sessions {
		for _, app := range e.Apps {
			names[app.ClientID] = app.Name
		}
	}
	if rec.Order.Scope == state.Everywhere {
		for _, app := range rec.Offline {
			names[app.ClientID] = app.Name
		}
	}
	declared := map[string]config.App{}
	thisBrowser := rec.Order.Scope != state.OneSession && !rec.Seen.LeaveBrowser || len(rec.Seen.Visits) > 0
	for _, app := range cfg.Apps {
		declared[app.ClientID] = app
		if listed, inScope := names[app.ClientID]; inScope || app.LogoutURL != "" && thisBrowser {
			names[app.ClientID] = cmp.Or(plain.Short(app.Name, 255), listed, plain.Short(app.ClientID, 255))
		}
	}

	results := []state.AppResult{}
	for id, name := range names {
		app := declared[id]
		app.ClientID = id
		result := rec.judge(app)
		result.App = state.App{ClientID: id, Name: name}
		results = append(results, result)
	}
	slices.SortFunc(results, func(a, b state.AppResult) int {
		return cmp.Or(cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.ClientID, b.ClientID))
	})
	return results
}

// judge claims no more for an app than was done in every session that it was in.
func (rec *Record) judge(app config.App) state.AppResult {
	mayRemain := func(why state.Reason) state.AppResult { return state.AppResult{Outcome: state.MayRemain, Reason: why} }
	visit := rec.Seen.Visits[app.ClientID]
	var in, missed []string
	for _, e := range rec.Sessions {
		if !slices.ContainsFunc(e.Apps, func(a state.App) bool { return a.ClientID == app.ClientID }) {
			continue
		}
		if e.Outcome != state.Ended {
			return mayRemain(state.SessionLeft)
		}
		in = append(in, e.ID)
		if !rec.told(app, e) && (visit != returned || e.ID != rec.Seen.BrowserSession) {
			missed = append(missed, e.ID)
		}
	}
	here := cmp.Or(rec.Seen.BrowserSession, rec.ownSession())
	byBrowser := app.Logout == config.FrontChannel || app.LogoutURL != ""
	switch {
	case visit == lost:
		return mayRemain(state.NoReturn)
	case visit == returned && !rec.browserIsOut():
		return mayRemain(state.SessionLeft)
	case visit == returned && len(missed) == 0:
		return state.AppResult{Outcome: state.AppOut}
	case len(in) > 0 && len(missed) == 0:
		return state.AppResult{Outcome: state.Told}
	case byBrowser && len(missed) > 0 && app.Logout != config.BackChannel && (visit == returned || !slices.Contains(missed, here)):
		return state.AppResult{Outcome: state.MayRemain, Reason: state.OtherDevice, OpenIn: missed}
	case app.LogoutURL != "" && visit == "":
		return mayRemain(state.NotVisited)
	case app.Logout == config.FrontChannel && len(in) > 0 && rec.Seen.Detour:
		return mayRemain(state.Detour)
	case app.Logout == config.BackChannel || app.Logout == config.FrontChannel:
		return mayRemain(state.NotTold)
	}
	return mayRemain(state.NoChannel)
}

// told reports whether the app's declared channel was used for the session.
func (rec *Record) told(app config.App, e *entry) bool {
	if !slices.Contains(e.Present, app.ClientID) {
		return false // it had left the session, so Keycloak had no reason to call it
	}
	switch app.Logout {
	case config.BackChannel:
		return e.Asked
	case config.FrontChannel:
		return slices.Contains(e.Fronted, app.ClientID)
	}
	return false
}

// browserIsOut reports whether an app in this browser would now meet the login page.
func (rec *Record) browserIsOut() bool {
	e := rec.find(rec.Seen.BrowserSession)
	return rec.Seen.Browser == state.BrowserOut || rec.Seen.Browser == "" && e != nil && e.Outcome == state.Ended
}
