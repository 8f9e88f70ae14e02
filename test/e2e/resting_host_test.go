//go:build linux

package e2e

import (
	"testing"

	"signoff/internal/companion"
	"signoff/test/internal/lab"
)

func TestAHostThatHasNothingToDoStillSeesAMarkAndNewSettings(t *testing.T) {
	parallel(t)
	w := newCompanionWorld(t, setup{}, "")
	b := w.startBrowser(lab.BrowserOptions{Kind: lab.RealChromium})
	w.signInTo(b, w.App(lab.Wiki).URL)
	var profile string
	check(t, b.InCompanion(t.Context(), `chrome.storage.local.get("profile").then((stored) => stored.profile)`, &profile))

	marks := companion.Marks{StateDir: w.stateDir()}
	check(t, marks.Put(profile, companion.Mark{}))
	await(t, "the mark to be carried out", func() bool { return !marks.Has(profile) })
	equal(t, "tabs that show the app", w.showing(b), nil)

	other := w.Issuer + "-other"
	w.signoff(0, "config", "set", "issuer", other)
	check(t, b.AwaitRealm(t.Context(), other))
}
