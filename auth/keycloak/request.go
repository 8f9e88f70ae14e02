package keycloak

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"signoff/auth/problem"
)

// answer is any answer but a server error.
type answer struct {
	status int
	header http.Header
	body   []byte
}

// done reports whether a request that returns nothing was taken. A portal's 200 has a page.
func (a answer) done() bool {
	return a.status == http.StatusNoContent || a.status/100 == 2 && len(a.body) == 0
}

// list fills out, and reports false for anything but a JSON list: null must not read as "no sessions".
func (a answer) list(out any) bool {
	return a.status == http.StatusOK && bytes.HasPrefix(bytes.TrimSpace(a.body), []byte("[")) && json.Unmarshal(a.body, out) == nil
}

// send posts url.Values as a form, and any other content as JSON.
func (r *Realm) send(ctx context.Context, method, target, bearer string, content any) (answer, error) {
	header := http.Header{"Accept": {"application/json"}}
	var body []byte
	if form, ok := content.(url.Values); ok {
		body = []byte(form.Encode())
		header.Set("Content-Type", "application/x-www-form-urlencoded")
	} else if content != nil {
		body, _ = json.Marshal(content) // maps and lists of plain values
		header.Set("Content-Type", "application/json")
	}
	if bearer != "" {
		header.Set("Authorization", "Bearer "+bearer)
	}
	req, err := http.NewRequestWithContext(ctx, method, target, bytes.NewReader(body))
	if err != nil {
		return answer{}, explain(r.host, err)
	}
	req.Header = header
	resp, err := r.client.Do(req)
	if err != nil {
		return answer{}, explain(r.host, err)
	}
	defer func() { _ = resp.Body.Close() }()
	if isServerError(resp.StatusCode) {
		return answer{}, r.serverError(resp)
	}
	if body, err = io.ReadAll(resp.Body); err != nil {
		return answer{}, explain(r.host, err)
	}
	return answer{resp.StatusCode, resp.Header, body}, nil
}

func isServerError(status int) bool {
	return status >= http.StatusInternalServerError || status == http.StatusTooManyRequests
}

func (r *Realm) serverError(resp *http.Response) error {
	text := statusText(resp.StatusCode)
	if wait := r.transport.retryAfter(resp); wait > 0 {
		text += fmt.Sprintf("; it asks for a pause of %s", wait.Round(time.Second))
	}
	return problem.New(problem.ServerError, text)
}

// strange says what is wrong with an answer that Keycloak would not have given.
func (r *Realm) strange(a answer) error {
	why := statusText(a.status)
	if to, err := url.Parse(a.header.Get("Location")); err == nil && to.Host != "" {
		why = "it redirects to " + to.Host + ", which Signoff does not follow"
	} else if bytes.HasPrefix(bytes.TrimSpace(a.body), []byte("<")) {
		why = "it is a web page (" + why + ")"
	} else if a.status/100 == 2 {
		why = "it is not what was asked for"
	}
	return problem.New(problem.BadAnswer, r.host, why)
}

func statusText(status int) string {
	return strings.TrimSpace("HTTP " + strconv.Itoa(status) + " " + http.StatusText(status))
}
