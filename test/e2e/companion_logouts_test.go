//go:build linux

package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"signoff/auth/state"
	"signoff/test/internal/lab"
)

// ledger is an app that keeps one login on its server, and has logouts of several kinds.
type ledger struct {
	url      string
	signedIn atomic.Bool
}

func newLedger(t *testing.T) *ledger {
	app := &ledger{}
	mux := http.NewServeMux()
	mux.HandleFunc("/login", func(w http.ResponseWriter, _ *http.Request) {
		app.signedIn.Store(true)
		w.Header().Set("Set-Cookie", "login=1")
		_, _ = io.WriteString(w, "<p>Welcome</p>")
	})
	mux.HandleFunc("/logout", func(w http.ResponseWriter, r *http.Request) {
		if len(r.Cookies()) > 0 {
			app.signedIn.Store(false)
		}
		_, _ = io.WriteString(w, "<p>Goodbye</p>")
	})
	mux.HandleFunc("/hub/logout", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("/broken", func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "Broken", http.StatusInternalServerError) })
	mux.HandleFunc("/refused", func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "Sign in", http.StatusForbidden) })
	mux.Handle("/onward", http.RedirectHandler("/refused", http.StatusFound))
	site := httptest.NewServer(mux)
	t.Cleanup(site.Close)
	app.url = strings.Replace(site.URL, "127.0.0.1", "ledger.localhost", 1)
	return app
}

func appOutcomes(out output) map[string]state.Outcome {
	outcomes := map[string]state.Outcome{}
	for _, app := range out.Apps {
		outcomes[app.ClientID] = app.Outcome
	}
	return outcomes
}

func TestAnAppIsSignedOutOnlyIfItsLogoutWasTakenWhereItWasUsed(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, kind lab.BrowserKind) {
		app := newLedger(t)
		var settings string
		for _, path := range []string{"logout", "broken", "missing", "refused", "onward"} {
			settings += appEntry(path, "logout_url", app.url+"/"+path)
		}
		settings += appEntry("hub", "kind", "jupyterhub") + "url = '" + app.url + "'\n"
		w := newCompanionWorld(t, setup{}, settings)
		b := w.startBrowser(lab.BrowserOptions{Kind: kind})
		check(t, b.AllowPrivate(t.Context()))
		check(t, b.AwaitRealm(t.Context(), w.Issuer))
		w.signInTo(b, w.App(lab.Wiki).URL)
		_, _, err := b.OpenPrivate(t.Context(), app.url+"/login", "")
		check(t, err)

		outcomes := appOutcomes(w.signoff(0, "logout", "--here"))

		equal(t, "the private window's login is alive", app.signedIn.Load(), false)
		delete(outcomes, lab.Wiki)
		equal(t, "outcomes", outcomes, map[string]state.Outcome{
			"logout":  state.AppOut,
			"onward":  state.AppOut,
			"broken":  state.MayRemain,
			"missing": state.MayRemain,
			"refused": state.MayRemain,
			"hub":     state.MayRemain,
		})
	})
}
