package config

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"signoff/internal/desktop"
)

// Source says where a setting's value came from.
type Source string

// The sources, highest first.
const (
	FromPolicy  Source = "policy"
	FromFlag    Source = "flag"
	FromEnv     Source = "environment"
	FromUser    Source = "user"
	FromMachine Source = "machine"
	FromDefault Source = "default"
)

// Entry is a setting as it is shown.
type Entry struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Source Source `json:"source"`
	// Where is the file, flag or variable.
	Where string `json:"where,omitempty"`
}

// Overruled reports whether saving the setting in the user's file would have no effect.
func (e Entry) Overruled() bool {
	return e.Source == FromPolicy || e.Source == FromFlag || e.Source == FromEnv
}

// Loader knows where the settings are.
type Loader struct {
	UserFile string
	// MachineDir holds policy.toml and config.toml; empty where the OS has no such folder.
	MachineDir string
	Flags      map[string]string
	Getenv     func(string) string

	// native reads the registry or the managed preferences.
	native      func(Source) (layer, error)
	noAutostart bool
}

// NewLoader finds this OS's places.
func NewLoader(flags map[string]string) Loader {
	l := Loader{
		UserFile: os.Getenv("SIGNOFF_CONFIG"), MachineDir: machineDir, Flags: flags, Getenv: os.Getenv,
		native: nativeLayer, noAutostart: !desktop.AutostartIsInstalled(),
	}
	if dir, err := os.UserConfigDir(); l.UserFile == "" && err == nil {
		l.UserFile = filepath.Join(dir, "signoff", "config.toml")
	}
	return l
}

// Administered is l with only what an administrator has set.
func (l Loader) Administered() Loader {
	l.UserFile, l.Flags, l.Getenv = os.DevNull, nil, func(name string) string {
		if name == "BROWSER" {
			return os.Getenv(name)
		}
		return ""
	}
	return l
}

// Loaded is the settings with their origins.
type Loaded struct {
	Config
	Entries []Entry
	// AppsFrom is the origin of Config.Apps: the highest source that lists any gives them all.
	AppsFrom Entry
	Warnings []Error
	// Given holds whatever is not a built-in default.
	Given Overrides
}

// Overrides are settings that one process hands to another.
type Overrides struct {
	Values map[string]string `json:"values"`
	Apps   []App             `json:"apps"`
}

// With returns c with the overrides laid over it.
func (c Config) With(o *Overrides) (Config, error) {
	if o == nil {
		return c, nil
	}
	for key, value := range o.Values {
		setting, err := lookup(key)
		if err == nil {
			_, err = setting.parse(&c, cmp.Or(strings.TrimSpace(value), setting.Default))
		}
		if err != nil {
			return c, newError(BadSetting, shownKey(key), asGiven, err)
		}
	}
	if o.Apps != nil {
		c.Apps = o.Apps
	}
	return c, nil
}

// FlagName is the flag for a setting, without its dashes.
func FlagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

func envName(key string) string { return "SIGNOFF_" + strings.ToUpper(key) }

// The files in a Loader's MachineDir.
const (
	policyFile  = "policy.toml"
	machineFile = "config.toml"
)

// Files lists those that Load reads, whether or not they are there.
func (l Loader) Files() []string {
	if l.MachineDir == "" {
		return []string{l.UserFile}
	}
	return []string{l.UserFile, filepath.Join(l.MachineDir, policyFile), filepath.Join(l.MachineDir, machineFile)}
}

// machineLayers are the OS's own store, then the file, for the policy or the machine defaults.
func (l Loader) machineLayers(source Source, name string) ([]layer, error) {
	var native, file layer
	var nativeErr, fileErr error
	if l.native != nil {
		native, nativeErr = l.native(source)
	}
	if l.MachineDir != "" {
		file, fileErr = readFile(source, filepath.Join(l.MachineDir, name))
	}
	return []layer{native, file}, cmp.Or(nativeErr, fileErr)
}

func (l Loader) layers() ([]layer, error) {
	policy, policyErr := l.machineLayers(FromPolicy, policyFile)
	user, userErr := readFile(FromUser, l.UserFile)
	machine, machineErr := l.machineLayers(FromMachine, machineFile)
	env := layer{source: FromEnv, values: map[string]string{}}
	defaults := layer{source: FromDefault, values: map[string]string{"browser": l.Getenv("BROWSER")}}
	if l.noAutostart {
		defaults.values["start_at_login"] = "false"
	}
	for _, s := range Settings {
		env.values[s.Key] = l.Getenv(envName(s.Key))
		defaults.values[s.Key] = cmp.Or(defaults.values[s.Key], s.Default)
	}
	flags := layer{source: FromFlag, values: l.Flags}
	return slices.Concat(policy, []layer{flags, env, user}, machine, []layer{defaults}), cmp.Or(policyErr, userErr, machineErr)
}

// Load reads every source. An empty value counts as not set, except in a policy.
func (l Loader) Load() (Loaded, error) {
	layers, err := l.layers()
	if err != nil {
		return Loaded{}, err
	}
	out := Loaded{Given: Overrides{Values: map[string]string{}}, AppsFrom: Entry{Key: "apps", Source: FromDefault}}
	for _, s := range Settings {
		from := layers[slices.IndexFunc(layers, func(l layer) bool {
			value, set := l.values[s.Key]
			return l.source == FromDefault || set && (value != "" || l.source == FromPolicy)
		})]
		value, err := s.parse(&out.Config, cmp.Or(from.values[s.Key], s.Default))
		if err != nil {
			return Loaded{}, newError(BadSetting, s.Key, from.place(s.Key, 0), err)
		}
		entry := from.entry(s.Key, shown(s.Key, value))
		if from.source != FromDefault || value != s.Default {
			out.Given.Values[s.Key] = value
		}
		if s.List {
			entry.Value = ListTriggers(out.SignOutOn()) // shared_machine stands above it in the table
		}
		out.Entries = append(out.Entries, entry)
	}
	for _, from := range layers {
		out.Warnings = append(out.Warnings, from.warnings...)
		if from.apps != nil && out.Apps == nil {
			out.Apps, out.Given.Apps = from.apps, from.apps
			out.AppsFrom = from.entry("apps", fmt.Sprint(len(from.apps)))
		}
	}
	return out, nil
}
