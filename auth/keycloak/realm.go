// Package keycloak speaks to one realm: OpenID Connect and the Account API.
// Every error that it returns is a [problem.Problem].
package keycloak

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"signoff/auth/problem"
	"signoff/internal/config"
)

// Realm is safe for concurrent use.
type Realm struct {
	Issuer   string
	ClientID string

	host      string
	transport *transport
	client    *http.Client
	metadata  atomic.Pointer[metadata]
	saml      sync.Map // client id to bool
}

type metadata struct {
	oidc.ProviderConfig
	LogoutURL   string `json:"end_session_endpoint"`
	SendsIssuer bool   `json:"authorization_response_iss_parameter_supported"`
}

// New makes no request yet.
func New(cfg config.Config) (*Realm, error) {
	t, err := newTransport(cfg)
	if err != nil {
		return nil, err
	}
	u, err := url.Parse(cfg.Issuer)
	if err != nil {
		return nil, problem.New(problem.BadSetting, "issuer", "as given", err)
	}
	client := &http.Client{
		Transport: t,
		Timeout:   requestTimeout,
		// A redirect must not carry a token to another address.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return &Realm{Issuer: cfg.Issuer, ClientID: cfg.ClientID, host: u.Host, transport: t, client: client}, nil
}

// Close drops idle connections.
func (r *Realm) Close() { r.transport.base.CloseIdleConnections() }

// Skew is how far the server's clock is ahead of ours, and whether it has told us.
func (r *Realm) Skew() (time.Duration, bool) {
	return time.Duration(r.transport.skew.Load()), r.transport.heard.Load()
}

// AssumeSkew starts from an earlier measurement until the server tells its time.
func (r *Realm) AssumeSkew(skew time.Duration) {
	if !r.transport.heard.Load() {
		r.transport.skew.Store(int64(skew))
	}
}

// Now is the time by the server's clock. It has no monotonic reading, which
// would stand still while the machine sleeps.
func (r *Realm) Now() time.Time {
	skew, _ := r.Skew()
	return time.Now().Round(0).Add(skew)
}

// Reach asks the realm to describe itself, which shows that it is there.
func (r *Realm) Reach(ctx context.Context) error {
	status, body, err := r.send(ctx, http.MethodGet, r.Issuer+"/.well-known/openid-configuration", "", nil)
	var m metadata
	switch {
	case err != nil:
		return err
	case status == http.StatusNotFound:
		return problem.New(problem.NoRealm, r.Issuer)
	case status != http.StatusOK:
		return problem.New(problem.BadAnswer, r.host, statusText(status))
	case json.Unmarshal(body, &m) != nil || m.IssuerURL == "":
		return problem.New(problem.BadAnswer, r.host, "it does not describe a realm")
	case m.IssuerURL != r.Issuer:
		return problem.New(problem.IssuerMismatch, r.Issuer, m.IssuerURL)
	}
	for _, endpoint := range []string{m.AuthURL, m.TokenURL, m.LogoutURL} {
		if u, err := url.Parse(endpoint); err != nil || config.CheckTransport(u) != nil {
			return problem.New(problem.BadAnswer, r.host, "it names a missing or unsafe endpoint")
		}
	}
	r.metadata.Store(&m)
	return nil
}

func (r *Realm) discover(ctx context.Context) (*metadata, error) {
	if r.metadata.Load() == nil {
		if err := r.Reach(ctx); err != nil {
			return nil, err
		}
	}
	return r.metadata.Load(), nil
}

// send returns the status and body of any answer but a server error.
func (r *Realm) send(ctx context.Context, method, target, bearer string, form url.Values) (int, []byte, error) {
	req, err := http.NewRequestWithContext(ctx, method, target, strings.NewReader(form.Encode()))
	if err != nil {
		return 0, nil, explain(r.host, err)
	}
	req.Header.Set("Accept", "application/json")
	if bearer != "" {
		req.Header.Set("Authorization", "Bearer "+bearer)
	}
	if form != nil {
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	resp, err := r.client.Do(req)
	if err != nil {
		return 0, nil, explain(r.host, err)
	}
	defer func() { _ = resp.Body.Close() }()
	if isServerError(resp.StatusCode) {
		return 0, nil, problem.New(problem.ServerError, statusText(resp.StatusCode))
	}
	body, err := io.ReadAll(resp.Body)
	if err != nil {
		return 0, nil, explain(r.host, err)
	}
	return resp.StatusCode, body, nil
}

func isServerError(status int) bool {
	return status >= http.StatusInternalServerError || status == http.StatusTooManyRequests
}

func statusText(status int) string {
	return strings.TrimSpace("HTTP " + strconv.Itoa(status) + " " + http.StatusText(status))
}
