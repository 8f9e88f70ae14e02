//go:build linux

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"signoff/test/internal/lab"
)

// workplace is a computer with Chromium, whose own clock times the rounds: the lab's polls would blur them.
type workplace struct {
	companionWorld
	chromium *lab.RealBrowser
	// tray is nil at a workplace that has none.
	tray *trayUser
}

func newWorkplace(b *testing.B, realm *lab.Realm, settings string, options lab.BrowserOptions) *workplace {
	plain := newWorldIn(b, realm, setup{})
	plain.configure(settings)
	w := plain.withCompanion()
	options.Kind = lab.RealChromium
	return &workplace{companionWorld: w, chromium: w.startBrowser(options)}
}

// openApps leaves the browser with one blank tab, and Alice's page in a tab for each address.
func (p *workplace) openApps(addresses []string) {
	check(p.t, p.chromium.Forget())
	p.signInTo(p.chromium, addresses...)
	check(p.t, p.chromium.DetachFromTabs(p.t.Context()))
}

// comeToRest stands for a person's pause before a click. It lasts until the machine is nearly idle, or for ten
// seconds, since Java goes on compiling after the work that set a round up, and would take a core from it.
func comeToRest() {
	const span = 500 * time.Millisecond
	for range 20 {
		before := lab.MachineCPU()
		time.Sleep(span)
		if lab.MachineCPU()-before < span/5 {
			return
		}
	}
}

// shownAt is when the browser had read the tab's page.
func (p *workplace) shownAt(tab string) time.Time {
	var millis float64
	check(p.t, p.chromium.Evaluate(p.t.Context(), tab, `performance.timeOrigin + performance.getEntriesByType("navigation")[0].domInteractive`, &millis))
	return time.UnixMilli(int64(millis))
}

// signOutInConsole times the account console from its last click to the login form.
func (p *workplace) signOutInConsole() time.Duration {
	ctx := p.t.Context()
	tab, _, err := p.chromium.OpenTab(ctx, p.Issuer+"/account/account-security/device-activity", "")
	check(p.t, err)
	awaitElement := func(selector string) {
		await(p.t, selector, func() (isThere bool) {
			_ = p.chromium.Evaluate(ctx, tab, fmt.Sprintf(`!!document.querySelector(%q)`, selector), &isThere) // it fails between pages
			return isThere
		})
	}
	var clickedAt int64
	for _, button := range []string{"#refresh-page + button", "#modal-confirm"} {
		awaitElement(button)
		comeToRest()
		check(p.t, p.chromium.Evaluate(ctx, tab, fmt.Sprintf(`[Date.now(), document.querySelector(%q).click()][0]`, button), &clickedAt))
	}
	awaitElement("#kc-form-login")
	must(p.chromium.Settle(ctx, tab))(p.t)
	equal(p.t, "sessions left", p.sessions(lab.Alice), nil)
	return p.shownAt(tab).Sub(time.UnixMilli(clickedAt))
}

// signOutInTray gives the moment of the click, and that when both the notification and a tab said "Safe to leave".
func (p *workplace) signOutInTray(sessions string) (clicked, told time.Time) {
	p.tray.await(sessions)
	comeToRest()
	before := len(p.tray.notifications())
	clicked = time.Now()
	p.tray.click("Sign out everywhere", "")
	await(p.t, "the notification", func() bool { return len(p.tray.notifications()) > before })
	p.contains("the notification", p.tray.notifications()[before], "Safe to leave")
	told = slices.MaxFunc([]time.Time{p.tray.noted, p.shownAt(p.receiptTab())}, time.Time.Compare)
	p.isSignedOut()
	return clicked, told
}

func (p *workplace) receiptTab() (id string) {
	await(p.t, "the receipt's tab", func() bool {
		for _, tab := range must(p.chromium.Tabs(p.t.Context()))(p.t) {
			if strings.Contains(tab.Text, "Safe to leave") {
				id = tab.ID
			}
		}
		return id != ""
	})
	must(p.chromium.Settle(p.t.Context(), id))(p.t)
	return id
}

// isSignedOut asks Keycloak and the browser, not Signoff.
func (p *workplace) isSignedOut() {
	equal(p.t, "sessions left, and tabs that show an app", [][]string{p.sessions(lab.Alice), p.showing(p.chromium)}, [][]string{nil, nil})
	var cookies []struct{ Domain, Name string }
	check(p.t, p.chromium.InCompanion(p.t.Context(), `chrome.cookies.getAll({})`, &cookies))
	equal(p.t, "cookies left", cookies, nil)
}

// noteClosings lists the apps' tabs, and notes when the last of them has closed. A tab that is discarded may get a new id.
const noteClosings = `chrome.tabs.query({url: "http://*.localhost/*"}).then((tabs) => {
	const open = new Set(tabs.map((tab) => tab.id));
	globalThis.timed = {open, closedAt: 0};
	const replaced = (added, removed) => open.delete(removed) && open.add(added);
	const removed = (id) => {
		open.delete(id);
		if (open.size === 0) {
			timed.closedAt = Date.now();
			chrome.tabs.onReplaced.removeListener(replaced);
			chrome.tabs.onRemoved.removeListener(removed);
		}
	};
	chrome.tabs.onReplaced.addListener(replaced);
	chrome.tabs.onRemoved.addListener(removed);
	return open.size;
})`

// timeClosing times from the moment that closeTabs gives until the last of that many apps' tabs has gone.
func (p *workplace) timeClosing(tabs int, closeTabs func() time.Time) time.Duration {
	var open int
	check(p.t, p.chromium.InCompanion(p.t.Context(), noteClosings, &open))
	equal(p.t, "the apps' tabs", open, tabs)
	began := closeTabs()
	var closedAt int64
	await(p.t, "the tabs to close", func() bool {
		check(p.t, p.chromium.InCompanion(p.t.Context(), "timed.closedAt", &closedAt))
		return closedAt != 0
	})
	return time.UnixMilli(closedAt).Sub(began)
}

// closeByBrowser hands the browser all the tabs that timeClosing has listed in one call, and gives the moment of that.
func (p *workplace) closeByBrowser() time.Time {
	comeToRest()
	var began int64
	check(p.t, p.chromium.InCompanion(p.t.Context(), `Promise.all([Date.now(), chrome.tabs.remove([...timed.open])]).then(([began]) => began)`, &began))
	return time.UnixMilli(began)
}
