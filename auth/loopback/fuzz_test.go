package loopback

import (
	"bufio"
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"
)

// FuzzCallback sends any request. Only the awaited one may use the door, and nothing of a request comes back.
func FuzzCallback(f *testing.F) {
	for _, seed := range []string{
		"GET /callback?state=SECRET&code=1", "GET /callback?state=x&state=SECRET&code=1", "GET /callback%00SECRET?code=1", "POST /callback?state=SECRET&code=1",
		"GET //callback/../callback?state=SECRET", "GET http://elsewhere/callback?state=SECRET&code=1",
	} {
		f.Add(seed, "Accept: */*")
	}
	f.Add("GET /callback?state=SECRET&code=1", "Sec-Fetch-Dest: iframe")
	f.Fuzz(func(t *testing.T, line, header string) {
		tab := listen(t, time.Second, nil)
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(line + " HTTP/1.1\r\nHost: " + tab.host + "\r\n" + header + "\r\n\r\n")))
		if err != nil {
			return
		}
		entered, w := false, httptest.NewRecorder()
		tab.open(callbackKey("SECRET"), door{
			admits: func(r *http.Request) bool { return r.URL.Query().Has("code") },
			serve:  func(http.ResponseWriter, *http.Request) { entered = true },
		})
		conn, _ := net.Pipe()
		tab.serve(w, r.WithContext(context.WithValue(t.Context(), connKey{}, conn)))
		query, _ := url.ParseQuery(r.URL.RawQuery)
		awaited := r.Method == http.MethodGet && r.Host == tab.host && r.URL.Path == callbackPath && query.Get("state") == "SECRET" && query.Has("code")
		if entered && !awaited || !entered && (w.Code < 400 || len(tab.doors) != 1 || w.Header().Get("Location") != "") {
			t.Fatalf("entered: %v, status %d, doors %d", entered, w.Code, len(tab.doors))
		}
	})
}
