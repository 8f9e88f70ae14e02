package signout

import (
	"context"
	"net/http"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"signoff/auth/internal/findings"
	"signoff/auth/internal/steer"
	"signoff/auth/internal/verdict"
	"signoff/auth/state"
	"signoff/internal/companion"
	"signoff/internal/config"
)

// declaredApps are those of every request that signs this computer out.
func (a *attempt) declaredApps() []config.App {
	var apps []config.App
	for _, t := range a.tasks {
		for _, app := range t.Request.Options.Apps {
			if !t.Request.Order.NoBrowser && !slices.Contains(apps, app) {
				apps = append(apps, app)
			}
		}
	}
	return apps
}

// callAppsLogouts has each companion call the apps' own logouts, so that a copy of a cookie dies too where the app allows.
func (a *attempt) callAppsLogouts(ctx context.Context) state.StepStatus {
	mayTouch := func(p *profile) bool {
		isFree := func(t *task) bool {
			return !t.Findings.Profile(p.ID).WasCleared && a.scopeOf(t).In(findings.Jar{Profile: p.ID}).MayTouchBrowser()
		}
		return !a.Hurried && slices.ContainsFunc(a.browserTasks(), isFree)
	}
	status := state.Skipped
	apps := a.declaredApps()
	together(slices.DeleteFunc(slices.Clone(a.profiles), func(p *profile) bool { return !mayTouch(p) }), func(p *profile) func() {
		visits := p.callLogouts(ctx, apps)
		return func() {
			for app, visit := range visits {
				a.noteLogout(app, visit)
				status = worse(status, statusOf(visit == findings.Returned))
			}
		}
	})
	return status
}

// noteLogout lets no profile's success hide another's failure.
func (a *attempt) noteLogout(app config.App, visit findings.Visit) {
	for _, t := range a.browserTasks() {
		if slices.Contains(t.Request.Options.Apps, app) && t.Findings.Browser.Visits[app.ClientID] != findings.Lost {
			t.Findings.Browser.Visited(app.ClientID, visit)
		}
	}
}

// callLogouts calls them side by side, so that apps which do not answer cost one timeout between them.
func (p *profile) callLogouts(ctx context.Context, apps []config.App) map[config.App]findings.Visit {
	return forEachApp(apps, func(app config.App) (findings.Visit, bool) {
		sites, _ := p.sight.Knows.SitesOf(app.ClientID)
		site := ""
		if len(sites) > 0 {
			site = sites[0]
		}
		endpoint, hasLogout := app.OwnLogout(site)
		isOpen := slices.Contains(p.sight.OpenSites, config.Origin(endpoint.URL))
		if !hasLogout || !isOpen && !app.TabCanSignOut() { // with no login, a POST is only refused
			return "", false
		}
		jars := p.otherJarsOf(append([]string{config.Origin(endpoint.URL)}, sites...))
		takenInUsualJar := p.callLogout(ctx, endpoint)
		takenInOtherJars := p.visitLogoutInEach(ctx, endpoint, jars)
		if takenInUsualJar && takenInOtherJars {
			return findings.Returned, true
		}
		return findings.Lost, true
	})
}

// otherJarsOf lists the private windows' and containers' jars that have a cookie of any of the sites.
func (p *profile) otherJarsOf(sites []string) []string {
	var jars []string
	for _, site := range sites {
		jars = append(jars, p.sight.OtherJars[site]...)
	}
	slices.Sort(jars)
	return slices.Compact(jars)
}

const wayBackToCompanion = steer.Nowhere + "/back/companion"

// callLogout uses the usual jar.
func (p *profile) callLogout(ctx context.Context, endpoint config.Endpoint) (taken bool) {
	if endpoint.Declared {
		return p.visitLogout(ctx, endpoint, "")
	}
	fetch := companion.Fetch{URL: endpoint.Address(wayBackToCompanion), Method: endpoint.Method, CSRFCookie: endpoint.CSRFCookie, CSRFHeader: endpoint.CSRFHeader}
	status, err := p.line.Fetch(ctx, fetch)
	return err == nil && status < http.StatusBadRequest
}

// visitLogoutInEach goes on after a failure. Only a tab can use these jars' cookies, and a known product's logout is not made for one.
func (p *profile) visitLogoutInEach(ctx context.Context, endpoint config.Endpoint, jars []string) (allTaken bool) {
	if !endpoint.Declared {
		return len(jars) == 0
	}
	allTaken = true
	for _, jar := range jars {
		taken := p.visitLogout(ctx, endpoint, jar)
		allTaken = allTaken && taken
	}
	return allTaken
}

func (p *profile) visitLogout(ctx context.Context, endpoint config.Endpoint, jar string) (taken bool) {
	trip := companion.Trip{URL: endpoint.Address(wayBackToCompanion), Jar: jar}
	if endpoint.Returns() {
		trip.Until = wayBackToCompanion
	}
	back, err := p.line.Visit(ctx, trip)
	return err == nil && back.Returned
}

func (a *attempt) askProbes(ctx context.Context) {
	apps := a.declaredApps()
	tasks := a.browserTasks()
	latest := tasks[len(tasks)-1]
	together(a.profiles, func(p *profile) func() {
		seen := latest.Findings.Profile(p.ID)
		if seen.WasCleared && !seen.Empty && !seen.Left { // it would be the next person's login that answers
			return func() {}
		}
		probes := p.probeApps(ctx, apps, seen)
		return func() { a.recordOf(p, func(seen *findings.Profile) { seen.Probes = probes }) }
	})
}

// probeApps takes a page for a yes, and a redirect or a refusal for a no. An error is neither.
func (p *profile) probeApps(ctx context.Context, apps []config.App, seen *findings.Profile) map[string]bool {
	answers := forEachApp(apps, func(app config.App) (letsIn, answered bool) {
		address := verdict.ProbeOf(app, seen)
		if address == "" {
			return false, false
		}
		status, err := p.line.Fetch(ctx, companion.Fetch{URL: address, Method: http.MethodGet})
		letsIn = status/100 == 2
		refuses := status/100 == 3 || status == http.StatusUnauthorized || status == http.StatusForbidden
		return letsIn, err == nil && (letsIn || refuses)
	})
	probes := map[string]bool{}
	for app, letsIn := range answers {
		probes[app.ClientID] = letsIn
	}
	return probes
}

// appsAtOnce bounds the tabs and requests that one profile is given at a time.
const appsAtOnce = 8

// forEachApp keeps the results that work says it has.
func forEachApp[Result any](apps []config.App, work func(config.App) (result Result, has bool)) map[config.App]Result {
	results := map[config.App]Result{}
	var mu sync.Mutex
	var group errgroup.Group
	group.SetLimit(appsAtOnce)
	for _, app := range apps {
		group.Go(func() error {
			result, has := work(app)
			mu.Lock()
			defer mu.Unlock()
			if has {
				results[app] = result
			}
			return nil
		})
	}
	_ = group.Wait()
	return results
}
