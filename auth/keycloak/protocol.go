package keycloak

import (
	"bytes"
	"context"
	"net/http"
	"net/url"
)

// IsSAML reports whether a client speaks SAML. The Account API does not say,
// but the authorization endpoint turns such a client away in words of its own,
// in every language. Keycloak may log each such question as a failed login request
// of that client, so the answer is remembered.
func (r *Realm) IsSAML(ctx context.Context, clientID string) (bool, error) {
	if known, ok := r.saml.Load(clientID); ok {
		return known == true, nil
	}
	m, err := r.discover(ctx)
	if err != nil {
		return false, err
	}
	got, err := r.send(ctx, http.MethodGet, m.AuthURL+"?"+url.Values{"client_id": {clientID}, "prompt": {"none"}}.Encode(), "", nil)
	if err != nil {
		return false, err
	}
	saml := bytes.Contains(got.body, []byte("Wrong client protocol"))
	r.saml.Store(clientID, saml)
	return saml, nil
}
