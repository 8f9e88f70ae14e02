//go:build linux

package e2e

import (
	"crypto/rand"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"signoff/test/internal/lab"
)

// newsPage has 20 pictures, 5 scripts, 2 frames and 5 fetches. window.loaded is the time until all have come, in ms.
const newsPage = `<!doctype html><title>News</title><link rel="icon" href="data:,"><body><script>
	const add = (count, tag) => {
		for (let i = 0; i < count; i++) {
			document.body.append(Object.assign(document.createElement(tag), {src: "/" + tag + "?" + i}));
		}
	};
	add(20, "img");
	add(5, "script");
	add(2, "iframe");
	const fetches = [1, 2, 3, 4, 5].map((i) => fetch("/data?" + i).then((answer) => answer.text()));
	const load = new Promise((resolve) => addEventListener("load", resolve));
	window.loaded = Promise.all([load, ...fetches]).then(() => performance.now());
</script>`

// newsSite has nothing to do with the realm. It answers at once, sets a cookie with each page, and lets nothing be cached.
func newsSite(b *testing.B) string {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		switch r.URL.Path {
		case "/":
			w.Header().Set("Set-Cookie", "visit="+rand.Text())
			_, _ = io.WriteString(w, newsPage)
		case "/img":
			w.Header().Set("Content-Type", "image/svg+xml")
			_, _ = io.WriteString(w, `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>`)
		default:
			_, _ = io.WriteString(w, "0")
		}
	}))
	b.Cleanup(site.Close)
	return strings.Replace(site.URL, "127.0.0.1", "elsewhere.localhost", 1)
}

// pageLoader gives a function that loads the page in one tab, and says how many ms that took by the page's own clock.
func pageLoader(b *testing.B, browser *lab.RealBrowser, address string) func() float64 {
	tab, _, err := browser.OpenTab(b.Context(), address, "")
	check(b, err)
	return func() (took float64) {
		time.Sleep(100 * time.Millisecond) // for the other browser to come to rest
		must(browser.Navigate(b.Context(), tab, address+"/?"+rand.Text(), ""))(b)
		check(b, browser.Evaluate(b.Context(), tab, "window.loaded", &took))
		return took
	}
}

// medianOf also gives the range that holds the true median with 95% confidence, by the sign test.
func medianOf(values []float64) (median, low, high float64) {
	ordered := slices.Sorted(slices.Values(values))
	middle := len(ordered) / 2
	reach := int(math.Ceil(0.98 * math.Sqrt(float64(len(ordered)))))
	return ordered[middle], ordered[middle-reach], ordered[middle+reach]
}

func BenchmarkPageLoadElsewhere(b *testing.B) {
	for _, kind := range lab.BrowserKinds {
		b.Run(string(kind), func(b *testing.B) { comparePageLoads(b, kind) })
	}
}

func comparePageLoads(b *testing.B, kind lab.BrowserKind) {
	const warmUp, rounds = 5, 61
	w := newCompanionWorld(b, setup{}, "")
	guarded := w.startBrowser(lab.BrowserOptions{Kind: kind})
	bare := w.startBrowser(lab.BrowserOptions{Kind: kind, Profile: "bare", WithoutCompanion: true})
	w.signInTo(guarded, w.App(lab.Wiki).URL)
	w.signInTo(bare, w.App(lab.Wiki).URL)
	site := newsSite(b)
	loadWith, loadWithout := pageLoader(b, guarded, site), pageLoader(b, bare, site)

	var with, without, costs []float64
	for i := range warmUp + rounds {
		without = append(without, loadWithout())
		with = append(with, loadWith())
		costs = append(costs, with[i]-without[i])
	}

	report := func(what string, values []float64) (low float64) {
		median, low, high := medianOf(values[warmUp:])
		figure(what, "%.1f ms (%.1f to %.1f, with 95%% confidence)", median, low, high)
		return low
	}
	report(string(kind)+" with no companion", without)
	report(string(kind)+" with the companion", with)
	leastCost := report("The difference within a round", costs)
	target("no measurable cost", leastCost <= 0)
}
