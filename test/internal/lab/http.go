package lab

import (
	"context"
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// loopbackOnly resolves *.localhost as a browser does, and reaches nothing but this machine.
var loopbackOnly = &http.Transport{
	DialContext: func(ctx context.Context, network, addr string) (net.Conn, error) {
		_, port, _ := net.SplitHostPort(addr)
		return (&net.Dialer{}).DialContext(ctx, network, "127.0.0.1:"+port)
	},
	TLSClientConfig:     &tls.Config{RootCAs: Authority.pool(), Certificates: []tls.Certificate{Authority.Certificate}, Renegotiation: tls.RenegotiateFreelyAsClient},
	MaxIdleConnsPerHost: 64,
	IdleConnTimeout:     10 * time.Second,
}

var plainClient = &http.Client{Transport: loopbackOnly, Timeout: time.Minute}

var formHeader = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}

// Page is an answer, after redirects.
type Page struct {
	Status    int
	URL, Body string
}

func fetch(ctx context.Context, client *http.Client, method, address string, header http.Header, body string) (Page, error) {
	req, err := http.NewRequestWithContext(ctx, method, address, strings.NewReader(body))
	if err != nil {
		return Page{}, err
	}
	if header != nil {
		req.Header = header.Clone()
	}
	resp, err := client.Do(req)
	if err != nil {
		return Page{}, err
	}
	defer func() { _ = resp.Body.Close() }()
	text, err := io.ReadAll(resp.Body)
	return Page{resp.StatusCode, resp.Request.URL.String(), string(text)}, err
}

// Post sends a form, with no cookies.
func Post(ctx context.Context, address string, form url.Values) (Page, error) {
	return fetch(ctx, plainClient, http.MethodPost, address, formHeader, form.Encode())
}

// BulkSignOut is Keycloak's own way to end all of a person's sessions, with any token of theirs.
func (r *Realm) BulkSignOut(ctx context.Context, accessToken string) (Page, error) {
	header := http.Header{"Authorization": {"Bearer " + accessToken}, "Accept": {"application/json"}}
	return fetch(ctx, plainClient, http.MethodDelete, r.Issuer+"/account/sessions?current=true", header, "")
}

// AskAsPerson is a GET below the realm's address, with an access token.
func (r *Realm) AskAsPerson(ctx context.Context, path, accessToken string) (Page, error) {
	header := http.Header{"Authorization": {"Bearer " + accessToken}, "Accept": {"application/json"}}
	return fetch(ctx, plainClient, http.MethodGet, r.Issuer+path, header, "")
}

// site is an HTTP server on a free loopback port.
type site struct {
	*http.Server
	scheme, port string
}

func serve(handler http.Handler) (site, error) { return serveOver(false, handler) }

func serveOver(secure bool, handler http.Handler) (site, error) {
	l, err := listen()
	if err != nil {
		return site{}, err
	}
	s := site{Server: &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute, ErrorLog: log.New(io.Discard, "", 0)}, scheme: "http"}
	if secure {
		s.scheme, l = "https", tls.NewListener(l, &tls.Config{Certificates: []tls.Certificate{Authority.Certificate}})
	}
	_, s.port, _ = net.SplitHostPort(l.Addr().String())
	go func() { _ = s.Serve(l) }()
	return s, nil
}

func (s site) url(host string) string { return s.scheme + "://" + host + ":" + s.port }
