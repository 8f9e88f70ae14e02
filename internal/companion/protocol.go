// Package companion is Signoff's side of the browser extension: the host that a browser
// starts, and the way to that host from whichever process signs out. docs/companion.md has the protocol.
package companion

import (
	"encoding/json"
	"slices"

	"signoff/internal/config"
)

const protocolVersion = 1

// News is a fact that the extension reports unasked.
type News string

const (
	// Started is the host's own: its browser has just connected.
	Started News = "started"
	// SignedIn means that the browser has a session that it did not have before.
	SignedIn News = "signed_in"
	// CookieGone means that it has lost Keycloak's cookie, for whatever reason.
	CookieGone News = "session_cookie_gone"
	// SignOutPressed means that an app's own page has called its logout, or Keycloak's.
	SignOutPressed News = "sign_out_pressed"
)

// call is a message to the extension, or to the host on its way there.
type call struct {
	Version int    `json:"version"`
	ID      int    `json:"id"`
	Verb    string `json:"verb"`
	Args    any    `json:"args"`
}

// message is one from the extension: its hello, what it knows, news, or the answer to a call.
type message struct {
	Version int             `json:"version"`
	Hello   string          `json:"hello,omitempty"`
	Knows   *Knowledge      `json:"knows,omitempty"`
	News    News            `json:"news,omitempty"`
	ID      int             `json:"id,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   string          `json:"error,omitempty"`
}

// Knowledge is all that a profile's companion has learnt.
type Knowledge struct {
	Issuer string `json:"issuer"`
	// Clean means that it was cleared, and has not been to the realm or an app since.
	Clean bool `json:"clean"`
	// MissedSignIn means that its session began before the companion was watching.
	MissedSignIn bool `json:"missed_sign_in"`
	// Apps are by client id, and Providers by alias.
	Apps      []Sites `json:"apps"`
	Providers []Sites `json:"providers"`
}

// Sites are one app's or provider's origins. A native app has none.
type Sites struct {
	Name  string   `json:"name"`
	Sites []string `json:"sites"`
}

// Realm is what the extension watches.
type Realm struct {
	Issuer     string   `json:"issuer"`
	OwnClients []string `json:"own_clients"`
	Logouts    []logout `json:"logouts"`
}

// logout has an address, or a path on whichever site the app turns out to have.
type logout struct {
	ClientID string `json:"client_id"`
	URL      string `json:"url,omitempty"`
	Path     string `json:"path,omitempty"`
}

// RealmOf picks it from the settings.
func RealmOf(cfg config.Config) Realm {
	realm := Realm{Issuer: cfg.Issuer, OwnClients: []string{cfg.ClientID, cfg.HelpdeskClientID}, Logouts: []logout{}}
	for _, app := range cfg.Apps {
		endpoint, hasAddress := app.OwnLogout("")
		if hasAddress {
			realm.Logouts = append(realm.Logouts, logout{ClientID: app.ClientID, URL: endpoint.URL})
			continue
		}
		const anySite = "https://site"
		endpoint, hasPath := app.OwnLogout(anySite)
		if hasPath {
			realm.Logouts = append(realm.Logouts, logout{ClientID: app.ClientID, Path: endpoint.URL[len(anySite):]})
		}
	}
	return realm
}

// Reach is what a verb is about, besides the sites that the companion has learnt.
type Reach struct {
	Sites []string `json:"sites,omitempty"`
	All   bool     `json:"all,omitempty"`
	// SetAside names a request for which the realm's cookies are kept in the extension's memory.
	SetAside string `json:"set_aside,omitempty"`
}

// Sight is what a profile holds.
type Sight struct {
	Knows       Knowledge `json:"knows"`
	SeesPrivate bool      `json:"sees_private"`
	// Jars are the cookie stores that have Keycloak's cookie. The usual one is "".
	Jars []string `json:"jars"`
	// SetAside are jars too.
	SetAside []string `json:"set_aside"`
	// OpenSites are the apps' that have a tab or a cookie. Tabs and Cookies count the realm's and the providers' too.
	OpenSites []string `json:"open_sites"`
	Tabs      int      `json:"tabs"`
	Cookies   int      `json:"cookies"`
	// OtherJars are, by an app's site, the jars besides the usual one that have its cookies.
	OtherJars map[string][]string `json:"other_jars"`
	// StorageLeft means that an app may have storage which Firefox clears only when the app's site answers.
	StorageLeft bool `json:"storage_left"`
}

// SitesOf lists an app's, and whether the app is known at all.
func (k Knowledge) SitesOf(clientID string) (sites []string, known bool) {
	i := slices.IndexFunc(k.Apps, func(app Sites) bool { return app.Name == clientID })
	if i < 0 {
		return nil, false
	}
	return k.Apps[i].Sites, true
}

// Trip is a visit to Keycloak, or to an app's logout page.
type Trip struct {
	URL string `json:"url"`
	Jar string `json:"jar"`
	// Until is how the address begins that ends it. With none, it ends when the page has loaded.
	Until string `json:"until,omitempty"`
	// Asks means that the page may put a question, which the person is then shown.
	Asks      bool  `json:"asks,omitempty"`
	TimeoutMS int64 `json:"timeout_ms"`
}

// Return is how a trip ended.
type Return struct {
	Returned bool `json:"returned"`
	// Direct means that it met only redirects.
	Direct bool   `json:"direct"`
	Query  string `json:"query"`
}

// Fetch is a request to an app, with the profile's cookies.
type Fetch struct {
	URL        string `json:"url"`
	Method     string `json:"method"`
	CSRFCookie string `json:"csrf_cookie,omitempty"`
	CSRFHeader string `json:"csrf_header,omitempty"`
	TimeoutMS  int64  `json:"timeout_ms"`
}
