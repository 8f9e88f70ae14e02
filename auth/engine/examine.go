package engine

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/loopback"
	"signoff/auth/problem"
	"signoff/auth/signout"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/auth/walkthrough"
)

// examine gathers the walkthrough's evidence. It ends nothing, and signs nobody in.
func (e *Engine) examine(ctx context.Context, req state.Request) error {
	at, cfg, err := e.prepare(req.Overrides)
	if err != nil {
		return err
	}
	e.update(func(s *state.State) { s.Examining = true })
	defer e.update(func(s *state.State) { s.Examining = false })
	before, _ := at.vault.Get(ctx, vault.Own)
	if err := e.look(ctx, at, cfg, asked); err != nil {
		return err
	}
	if e.State().Phase == state.SigningOut {
		return problem.New(problem.Pending)
	}
	if !e.takeTurn(ctx) {
		return ctx.Err()
	}
	defer e.endTurn()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	e.mu.Lock()
	e.stopLook = cancel // a sign-out never waits for it
	history := e.history
	e.mu.Unlock()
	if err := at.realm.Reach(ctx); err != nil {
		return err
	}
	tab, err := loopback.Listen(ctx, e.tabOptions(cfg))
	if err != nil {
		return err
	}
	defer tab.Close()

	d := e.gather(ctx, at, tab, before, strings.TrimSpace(req.User))
	if errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	}
	history.Receipt = at.journal.LastReceipt()
	walkthrough.Conclude(d, history, cfg.Apps)
	tab.Show(ctx, loopback.Page{Examined: true})
	e.update(func(s *state.State) { s.Diagnosis = d })
	return nil
}

// gather asks the browser who it is, then the server what that person, or Signoff's, has open.
func (e *Engine) gather(ctx context.Context, at *site, tab *loopback.Tab, before *keycloak.Tokens, username string) *state.Diagnosis {
	d := &state.Diagnosis{
		At: at.realm.Now().Truncate(time.Second), Browser: state.BrowserOut,
		Others: []state.Session{}, OfflineApps: []state.App{}, Leftovers: []state.Leftover{}, Upstreams: []state.Upstream{},
	}
	own := at.vault.Held(vault.Own)
	if before != nil && (username == "" || strings.EqualFold(username, before.User.Username)) {
		d.User = &before.User
	} else if own = nil; username != "" {
		d.User = &state.User{Username: username}
	}
	browsers, err := signout.Probe(ctx, at.realm, tab)
	if err != nil {
		d.Browser, d.Problems = state.BrowserNotChecked, d.Problems.With(err)
	}
	if browsers != nil {
		d.Browser, d.InBrowser = state.BrowserIn, &browsers.User
		if d.Stranger = d.User != nil && !strings.EqualFold(d.User.Username, browsers.User.Username); !d.Stranger {
			if own = browsers; d.User != nil {
				d.User = d.InBrowser
			}
		}
		if held := at.vault.Held(vault.Own); held != nil && held.SessionID == browsers.SessionID {
			d.Problems = d.Problems.With(at.vault.Put(ctx, vault.Own, browsers)) // joining again outdates the refresh token
		} else {
			defer at.realm.Leave(ctx, browsers)
		}
	}
	if own != nil {
		list(ctx, at.realm, own, own == browsers, d)
	}
	return d
}

func list(ctx context.Context, realm *keycloak.Realm, t *keycloak.Tokens, fromBrowser bool, d *state.Diagnosis) {
	seen, err := read(ctx, realm, t, observation{})
	if d.Problems = slices.Concat(d.Problems.With(err), seen.problems); err != nil {
		return
	}
	d.Listed, d.OfflineApps = true, append(d.OfflineApps, seen.offline...)
	for _, s := range seen.sessions {
		switch own := s.ID == t.SessionID; {
		case own && (fromBrowser || s.Current && d.Browser == state.BrowserNotChecked):
			d.Here = &s
		case !own || len(s.Apps) > 0: // one that holds only Signoff lets no app in
			s.Current = false
			d.Others = append(d.Others, s)
		}
	}
	if upstreams, err := realm.Upstreams(ctx, t); err == nil {
		d.Upstreams = upstreams
	}
}
