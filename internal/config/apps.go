package config

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
)

// Channel is the way by which Keycloak tells an app of a sign-out.
type Channel string

// An app with no declared channel counts as NoChannel.
const (
	BackChannel  Channel = "backchannel"
	FrontChannel Channel = "frontchannel"
	NoChannel    Channel = "none"
)

// App is an [[apps]] entry: what an administrator knows of an app and a user cannot learn.
type App struct {
	ClientID  string  `json:"client_id" toml:"client_id"`
	Name      string  `json:"name,omitempty" toml:"name,omitempty"`
	Logout    Channel `json:"logout,omitempty" toml:"logout,omitempty"`
	LogoutURL string  `json:"logout_url,omitempty" toml:"logout_url,omitempty"`
}

const returnMark = "{return}"

// MaxApps is the most that the settings take.
const MaxApps = 1000

// AppsText is the apps as a settings file lists them.
func AppsText(apps []App) string {
	var text strings.Builder
	for _, app := range apps {
		line, _ := toml.Marshal(app) // four strings
		text.WriteString("\n[[apps]]\n" + string(line))
	}
	return text.String()
}

// Returns reports whether the app's logout_url is told the way back.
func (a App) Returns() bool { return strings.Contains(a.LogoutURL, returnMark) }

// LogoutVisit is the app's logout_url with the way back filled in.
func (a App) LogoutVisit(wayBack string) string {
	return strings.ReplaceAll(a.LogoutURL, returnMark, url.QueryEscape(wayBack))
}

// appError is a fault in the numberth [[apps]] table.
type appError struct {
	number int
	error
}

// keyError is a fault in one line of such a table.
type keyError struct {
	key string
	error
}

func parseApps(value any) ([]App, error) {
	tables, ok := value.([]map[string]any)
	if inline, isList := value.([]any); isList {
		ok = true
		for _, item := range inline {
			table, isTable := item.(map[string]any)
			tables, ok = append(tables, table), ok && isTable
		}
	}
	if !ok {
		return nil, errors.New("each app starts with a line [[apps]], in double brackets")
	}
	if len(tables) > MaxApps {
		return nil, fmt.Errorf("it lists more than %d apps", MaxApps)
	}
	apps := make([]App, 0, len(tables))
	for i, table := range tables {
		app, err := parseApp(table)
		if err == nil && slices.ContainsFunc(apps, func(a App) bool { return a.ClientID == app.ClientID }) {
			err = fmt.Errorf("%q is listed twice", app.ClientID)
		}
		if err != nil {
			return nil, appError{i + 1, err}
		}
		apps = append(apps, app)
	}
	return apps, nil
}

func parseApp(table map[string]any) (App, error) {
	var app App
	fields := map[string]*string{
		"client_id": &app.ClientID, "name": &app.Name, "logout": (*string)(&app.Logout), "logout_url": &app.LogoutURL,
	}
	for key, value := range table {
		field, known := fields[Canonical(key)]
		if _, err := lookup(key); !known && err == nil {
			return app, keyError{key, fmt.Errorf("%s must stand above the first [[apps]] line", key)}
		}
		if !known {
			why := unknownKey(Canonical(key), []string{"client_id", "name", "logout", "logout_url"})
			return app, keyError{key, fmt.Errorf("%q is none of client_id, name, logout and logout_url: %w", key, why)}
		}
		s, isText := value.(string)
		if !isText || len(s) > maxValue || *field != "" {
			return app, keyError{key, fmt.Errorf("%s must be given once, as text in quotes of at most %d bytes", key, maxValue)}
		}
		*field = strings.TrimSpace(s)
	}
	app.Logout = Channel(strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(string(app.Logout))))
	switch {
	case app.ClientID == "":
		return app, errors.New("client_id is missing")
	case !slices.Contains([]Channel{"", BackChannel, FrontChannel, NoChannel}, app.Logout):
		return app, keyError{"logout", fmt.Errorf("logout %q is none of backchannel, frontchannel and none", app.Logout)}
	case app.LogoutURL == "":
		return app, nil
	}
	// A browser's address bar escapes the braces, and people capitalise.
	app.LogoutURL = strings.NewReplacer("%7Breturn%7D", returnMark, "{RETURN}", returnMark, "{Return}", returnMark).Replace(app.LogoutURL)
	u, err := url.Parse(app.LogoutURL)
	if err != nil {
		return app, keyError{"logout_url", errors.New("logout_url is not a web address")}
	}
	if err := CheckTransport(u); err != nil {
		return app, keyError{"logout_url", fmt.Errorf("logout_url: %w", err)}
	}
	return app, nil
}
