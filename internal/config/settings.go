// Package config reads Signoff's settings from their five sources.
package config

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"signoff/internal/plain"
)

// Config is the settings in force.
type Config struct {
	Issuer          string
	ClientID        string
	Browser         string
	BrowserTimeout  time.Duration
	PollInterval    time.Duration
	KeepOffline     bool
	OwnAddress      bool
	CAFile          string
	Proxy           string
	HelpdeskContact string
	Apps            []App
}

// Helpdesk is the helpdesk contact as it is shown.
func (c Config) Helpdesk() string { return plain.Short(c.HelpdeskContact, 255) }

// Setting is a row of the one table behind the loader, the flags, `signoff
// config`, the window and the manual.
type Setting struct {
	Key, Default string
	// Label and Help are for people.
	Label, Help string
	// Choices, if any, are the only values allowed.
	Choices []string
	// apply checks the value, stores it, and returns it as it is shown and saved.
	apply func(c *Config, value string) (string, error)
}

// Settings lists every setting but [[apps]].
var Settings = []Setting{
	{Key: "issuer", Label: "Realm", Help: "Any address of the Keycloak realm: https, or http on loopback",
		apply: text(func(c *Config) *string { return &c.Issuer }, RealmURL)},
	{Key: "client_id", Default: "signoff", Label: "Client ID", Help: "A public client with the redirect http://127.0.0.1/callback",
		apply: text(func(c *Config) *string { return &c.ClientID }, nil)},
	{Key: "browser", Label: "Browser", Help: "A program that is given the URL; by default $BROWSER, else the system's",
		apply: text(func(c *Config) *string { return &c.Browser }, nil)},
	{Key: "browser_timeout", Default: "20s", Label: "Browser timeout", Help: "How long to wait for a step that needs no typing, 1s to 10m",
		apply: duration(func(c *Config) *time.Duration { return &c.BrowserTimeout }, 10*time.Minute)},
	{Key: "poll_interval", Default: "30s", Label: "Check every", Help: "How often the tray lists the sessions, 1s to 24h",
		apply: duration(func(c *Config) *time.Duration { return &c.PollInterval }, 24*time.Hour)},
	{Key: "offline_tokens", Default: "revoke", Label: "Offline tokens", Help: "Whether signing out everywhere stops apps that sync in the background",
		Choices: []string{"revoke", "keep"}, apply: toggle(func(c *Config) *bool { return &c.KeepOffline }, "keep")},
	{Key: "own_address", Default: "false", Label: "Own address", Help: "No other machine shares this address, so all its sessions are this computer's",
		Choices: []string{"false", "true"}, apply: toggle(func(c *Config) *bool { return &c.OwnAddress }, "true")},
	{Key: "ca_file", Label: "CA file", Help: "A PEM file of certificate authorities to trust besides the system's",
		apply: text(func(c *Config) *string { return &c.CAFile }, nil)},
	{Key: "proxy", Label: "Proxy", Help: "An http, https or socks5 proxy; by default $HTTPS_PROXY",
		apply: text(func(c *Config) *string { return &c.Proxy }, proxyURL)},
	{Key: "helpdesk_contact", Label: "Helpdesk", Help: "Whom to ask; shown when something is left",
		apply: text(func(c *Config) *string { return &c.HelpdeskContact }, nil)},
}

// reserved names belong to features that Signoff does not have. Setting one
// gets a warning, so that nobody counts on a sign-out that will not happen.
var reserved = []string{"helpdesk_client_id", "shared_machine", "sign_out_on", "idle_after", "grace"}

const maxValue = 8192

// lookup finds a setting however its key is spelled.
func lookup(key string) (Setting, error) {
	key = Canonical(key)
	if i := slices.IndexFunc(Settings, func(s Setting) bool { return s.Key == key }); i >= 0 {
		return Settings[i], nil
	}
	switch {
	case slices.Contains(reserved, key):
		return Setting{}, errors.New("this release of Signoff does not have that feature")
	case key == "apps":
		return Setting{}, errors.New("apps are listed as [[apps]] tables in the settings file")
	}
	return Setting{}, errors.New("there is no such setting")
}

// Canonical is a key as the table spells it.
func Canonical(key string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "-", "_")
}

func (s Setting) parse(c *Config, value string) (string, error) {
	if len(value) > maxValue {
		return "", fmt.Errorf("it is longer than %d bytes", maxValue)
	}
	value = strings.TrimSpace(value)
	if strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return "", errors.New("it holds a control character; write a Windows path in single quotes")
	}
	if s.Choices != nil {
		if value = strings.ToLower(value); !slices.Contains(s.Choices, value) {
			return "", fmt.Errorf("%q is neither %s", value, strings.Join(s.Choices, " nor "))
		}
	}
	return s.apply(c, value)
}

type applier = func(*Config, string) (string, error)

func text(field func(*Config) *string, clean func(string) (string, error)) applier {
	return func(c *Config, value string) (_ string, err error) {
		if clean != nil && value != "" {
			value, err = clean(value)
		}
		*field(c) = value
		return value, err
	}
}

func toggle(field func(*Config) *bool, on string) applier {
	return func(c *Config, value string) (string, error) {
		*field(c) = value == on
		return value, nil
	}
}

func duration(field func(*Config) *time.Duration, longest time.Duration) applier {
	return func(c *Config, value string) (string, error) {
		value = strings.ToLower(strings.ReplaceAll(value, " ", ""))
		d, err := time.ParseDuration(value)
		if err != nil {
			return "", fmt.Errorf("%q is not a time with a unit, such as 20s or 5m", value)
		}
		if d < time.Second || d > longest {
			return "", fmt.Errorf("%s is not between 1s and %s", value, longest)
		}
		*field(c) = d
		return value, nil
	}
}

func proxyURL(value string) (string, error) {
	if !strings.Contains(value, "://") {
		value = "http://" + value
	}
	u, err := url.Parse(value)
	if err != nil || u.Hostname() == "" || !slices.Contains([]string{"http", "https", "socks5"}, u.Scheme) {
		return "", errors.New("it is not an address such as http://proxy.example.org:3128")
	}
	return u.String(), nil
}
