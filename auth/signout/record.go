package signout

import (
	"slices"
	"time"

	"signoff/auth/state"
)

const recordVersion = 1

// Record is a sign-out that was asked for and has not finished, with what has
// been seen of it so far. It is a plain file, so it holds no token.
type Record struct {
	Version int         `json:"version"`
	Issuer  string      `json:"issuer"`
	Order   state.Order `json:"order"`
	// Person is whom the sign-out is for; nil until the browser tells, if Signoff was not signed in.
	Person *state.User `json:"person"`
	// Joined lists the person's sessions that Signoff joined on this machine, the latest last.
	Joined []string `json:"joined"`
	// AskedAt is when the widest scope was asked for, and HereAt the last time
	// that any was. They are by the server's clock if ClockKnown, else by ours.
	AskedAt    time.Time `json:"asked_at"`
	HereAt     time.Time `json:"here_at"`
	ClockKnown bool      `json:"clock_known"`

	Sessions []*entry          `json:"sessions"`
	Offline  []state.AppResult `json:"offline_apps"`
	Seen     progress          `json:"seen"`
	// Deferred means that all is done but the browser's part, and that the tokens are gone.
	Deferred bool `json:"deferred,omitempty"`

	// fresh is set in the process that took the request, until it has tried once.
	fresh bool
	// unverified means that Person and Joined are from the notes, which can outlive the tokens.
	unverified bool
}

// entry is a session in scope.
type entry struct {
	state.SessionResult
	// Listed means that the session's details and apps came from the server.
	Listed bool `json:"listed,omitempty"`
	// Foreign marks someone else's session, which the person's lists say nothing about.
	Foreign bool `json:"foreign,omitempty"`
	// Asked means that Keycloak took our request to end it, and so used the back channel.
	Asked bool `json:"asked,omitempty"`
	// Present lists the clients that were still in it at the last look.
	Present []string `json:"present,omitempty"`
	// Fronted lists the clients whose front channel was used.
	Fronted []string `json:"fronted,omitempty"`
}

// progress is what a new request must look at again.
type progress struct {
	// Swept means that a list showed nothing left in scope but the sessions that were spared.
	Swept bool `json:"swept"`
	// Asked means that the browser said who it is: BrowserSession, or nobody.
	Asked          bool        `json:"browser_asked"`
	BrowserSession string      `json:"browser_session,omitempty"`
	Stranger       *state.User `json:"stranger,omitempty"`
	// LeaveBrowser means that the browser holds a session that is not to be ended.
	LeaveBrowser bool `json:"leave_browser,omitempty"`
	// PageReturned means that the browser came back from Keycloak's logout page
	// for BrowserSession, and Detour that it may have been sent elsewhere on the way.
	PageReturned bool `json:"page_returned,omitempty"`
	Detour       bool `json:"detour,omitempty"`

	Browser     state.Outcome    `json:"browser,omitempty"`
	Visits      map[string]visit `json:"visits,omitempty"`
	AppsVisited bool             `json:"apps_visited,omitempty"`
	Upstreams   []state.Upstream `json:"upstreams,omitempty"`
	Offered     []state.Session  `json:"offered,omitempty"`
}

// visit is how a trip to an app's logout_url went.
type visit string

const (
	returned visit = "returned"
	lost     visit = "lost"
)

func (rec *Record) find(id string) *entry {
	if i := slices.IndexFunc(rec.Sessions, func(e *entry) bool { return e.ID == id }); i >= 0 {
		return rec.Sessions[i]
	}
	return nil
}

// ownSession is the session that Signoff was signed in to, or "".
func (rec *Record) ownSession() string {
	if len(rec.Joined) == 0 {
		return ""
	}
	return rec.Joined[len(rec.Joined)-1]
}

// add puts a session in scope by its id alone.
func (rec *Record) add(id string) *entry {
	if rec.find(id) == nil {
		session := state.Session{ID: id, Apps: []state.App{}}
		rec.Sessions = append(rec.Sessions, &entry{SessionResult: state.SessionResult{Session: session, Outcome: state.Unknown}})
	}
	return rec.find(id)
}

// saw puts a session in scope as the server has just listed it. An app that has
// left it since an earlier list stays on record: it may have a login still.
func (rec *Record) saw(s state.Session) {
	e := rec.add(s.ID)
	e.Present = nil
	for _, app := range s.Apps {
		e.Present = append(e.Present, app.ClientID)
	}
	for _, app := range e.Apps {
		if !slices.Contains(e.Present, app.ClientID) {
			s.Apps = append(slices.Clip(s.Apps), app)
		}
	}
	e.Session, e.Outcome, e.Listed = s, state.Alive, true
}

// merge adds a request to the record. A narrower one never takes back a wider one.
func (rec *Record) merge(order state.Order, now time.Time) {
	widths := []state.Scope{"", state.OneSession, state.Here, state.Everywhere}
	order.IDs = slices.Compact(slices.Sorted(slices.Values(slices.Concat(rec.Order.IDs, order.IDs))))
	if slices.Index(widths, order.Scope) >= slices.Index(widths, rec.Order.Scope) {
		rec.AskedAt = now
	} else {
		order.Scope = rec.Order.Scope
	}
	if rec.Deferred && order.Scope == state.Everywhere && order.UserID == "" {
		rec.Person = nil // they have left, and the button named whoever is in the browser
	}
	order.NoBrowser = order.NoBrowser && !rec.Deferred
	rec.Order, rec.HereAt, rec.Seen, rec.fresh, rec.Deferred = order, now, progress{}, true, false
}

// anonymous is the record as a shared machine stores it.
func (rec *Record) anonymous() *Record {
	rec = new(*rec)
	rec.Person, rec.Seen.Stranger, rec.Seen.Offered = rec.Person.Anonymous(), rec.Seen.Stranger.Anonymous(), slices.Clone(rec.Seen.Offered)
	rec.Sessions = slices.Clone(rec.Sessions)
	for i, e := range rec.Sessions {
		rec.Sessions[i] = new(*e)
		rec.Sessions[i].Session = e.Anonymous()
	}
	for i, s := range rec.Seen.Offered {
		rec.Seen.Offered[i] = s.Anonymous()
	}
	return rec
}
