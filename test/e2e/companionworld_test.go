//go:build linux

package e2e

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"signoff/auth/state"
	"signoff/test/internal/lab"
)

// companionWorld is a world whose browsers have the companion, and whose settings declare no app.
type companionWorld struct {
	*world
	system *lab.System
}

func newCompanionWorld(t testing.TB, s setup, settings string) companionWorld {
	t.Helper()
	w := newWorld(t, s)
	w.configure(settings)
	check(t, w.AddAwkwardApps(t.Context()))
	return w.withCompanion()
}

// withCompanion installs it, and starts no browser.
func (w *world) withCompanion() companionWorld {
	w.t.Helper()
	system := must(w.machine.NewSystem())(w.t)
	w.t.Cleanup(system.Close)
	check(w.t, system.InstallCompanion(w.t.Context(), builtSignoff()))
	return companionWorld{world: w, system: system}
}

func inEachBrowser(t *testing.T, test func(t *testing.T, kind lab.BrowserKind)) {
	t.Parallel()
	for _, kind := range lab.BrowserKinds {
		t.Run(string(kind), func(t *testing.T) {
			parallel(t)
			test(t, kind)
		})
	}
}

type browserStatus struct {
	Browsers []struct {
		Name                 string
		Installed, Connected bool
		Hint                 string
		Apps                 []struct {
			ClientID string `json:"client_id"`
			Sites    []string
		}
	}
}

func (w companionWorld) browserStatus() (status browserStatus) {
	w.t.Helper()
	p := w.start("browser", "status", "--json")
	equal(w.t, "exit code", p.Wait(), 0)
	return decode[browserStatus](w.world, output{Raw: p.Stdout.String()})
}

func (w companionWorld) startBrowser(options lab.BrowserOptions) *lab.RealBrowser {
	w.t.Helper()
	b := must(w.system.StartBrowser(w.t.Context(), options))(w.t)
	w.t.Cleanup(func() {
		if w.t.Failed() {
			w.t.Logf("%s's companion said:\n%s", b.Kind, strings.Join(b.CompanionLog(), "\n"))
		}
	})
	if !options.WithoutCompanion {
		check(w.t, b.AwaitRealm(w.t.Context(), w.Issuer))
	}
	return b
}

var privateContent = regexp.MustCompile(`Signed in as [^<\n]*`)

// signInTo opens each address in a tab of its own as Alice, and returns the last tab.
func (w companionWorld) signInTo(b *lab.RealBrowser, addresses ...string) (tab string) {
	w.t.Helper()
	for _, address := range addresses {
		var page lab.Page
		var err error
		tab, page, err = b.OpenTab(w.t.Context(), address, lab.Alice)
		check(w.t, err)
		if !privateContent.MatchString(page.Body) {
			w.t.Fatalf("%s did not open: %s\n%.400s", address, page.URL, page.Body)
		}
	}
	return tab
}

// opens lists what the next person gets at those addresses, with no password.
func (w companionWorld) opens(b *lab.RealBrowser, addresses ...string) (open []string) {
	w.t.Helper()
	tab, _, err := b.OpenTab(w.t.Context(), w.SiteURL(lab.News), "")
	check(w.t, err)
	for _, address := range addresses {
		page := must(b.Navigate(w.t.Context(), tab, address, ""))(w.t)
		if !page.AsksPassword() {
			open = append(open, address+": "+privateContent.FindString(page.Body))
		}
	}
	return open
}

// showing lists the tabs that show private content.
func (w companionWorld) showing(b *lab.RealBrowser) (urls []string) {
	w.t.Helper()
	for _, tab := range must(b.Tabs(w.t.Context()))(w.t) {
		if privateContent.MatchString(tab.Text) {
			urls = append(urls, tab.URL)
		}
	}
	return urls
}

func (w companionWorld) hasTab(b *lab.RealBrowser, part string) bool {
	w.t.Helper()
	return slices.ContainsFunc(must(b.Tabs(w.t.Context()))(w.t), func(tab lab.BrowserTab) bool { return strings.Contains(tab.URL+" "+tab.Text, part) })
}

func (w companionWorld) awkwardURLs() (urls []string) {
	for _, name := range lab.AwkwardApps {
		urls = append(urls, w.SiteURL(name))
	}
	return urls
}

func (w companionWorld) isClear(out output) {
	w.t.Helper()
	if out.Computer != state.ComputerClear {
		w.t.Errorf("the computer is not clear: %s", out.Raw)
	}
}

// browserOutcomes gives "name outcome" or "name outcome/reason".
func browserOutcomes(r state.Receipt) (all []string) {
	for _, b := range r.Browsers {
		all = append(all, strings.TrimSuffix(b.Name+" "+string(b.Outcome)+"/"+string(b.Reason), "/"))
	}
	return sorted(all...)
}
