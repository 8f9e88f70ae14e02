package signout

import (
	"context"
	"slices"

	"signoff/auth/loopback"
	"signoff/internal/config"
)

// traceFrontChannel works out which front-channel apps the browser can be said
// to have reached, on a trip through Keycloak's logout page that came back.
//
// Keycloak sends the browser to each SAML app in turn, so a return shows that
// they were reached. OpenID Connect apps get a frame on one page, and Keycloak
// forgets the frames that it has gathered when it sends the browser elsewhere:
// to a SAML app, or (24.0.5) to an upstream provider. Nothing that comes back
// says which frames were shown, so they count only if no such detour was possible.
func (r *run) traceFrontChannel(ctx context.Context, e *entry, back loopback.Return) {
	channel := map[string]config.Channel{}
	for _, app := range r.Config.Apps {
		channel[app.ClientID] = app.Logout
	}
	if !slices.ContainsFunc(e.Present, func(id string) bool { return channel[id] == config.FrontChannel }) {
		return
	}
	var framed []string
	if !e.Foreign { // nil means that they could not be listed
		r.Seen.Detour = r.Seen.Upstreams == nil || len(r.Seen.Upstreams) > 0
	}
	for _, id := range e.Present {
		if channel[id] == config.BackChannel || channel[id] == config.NoChannel {
			continue
		}
		saml, err := r.Realm.IsSAML(ctx, id)
		r.Seen.Detour = r.Seen.Detour || saml || err != nil
		switch {
		case channel[id] != config.FrontChannel:
		case saml:
			e.Fronted = append(e.Fronted, id)
		default:
			framed = append(framed, id)
		}
	}
	if !r.Seen.Detour && !back.Direct {
		e.Fronted = append(e.Fronted, framed...)
	}
}
