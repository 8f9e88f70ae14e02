package config

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"signoff/internal/desktop"
	"signoff/internal/lang"
	"signoff/internal/statefile"
)

// Save checks the values and writes them to the user's file, all or none,
// keeping its other lines and comments. An empty value removes the setting.
func (l Loader) Save(ctx context.Context, values map[string]string) error {
	policy, err := l.machineLayers(FromPolicy, policyFile)
	if err != nil {
		return err
	}
	inForce, _ := l.Load() // if a setting is wrong, this may be its correction
	clean := map[string]string{}
	for key, typed := range values {
		setting, err := lookup(key)
		if err != nil {
			return newError(BadSetting, shownKey(key), asGiven, err)
		}
		value, err := setting.toSave(inForce.Config, typed)
		if err != nil {
			return newError(BadSetting, key, asGiven, err)
		}
		for _, from := range policy {
			if _, managed := from.values[setting.Key]; managed {
				return newError(ManagedSetting, setting.Key, from.where)
			}
		}
		clean[setting.Key] = value
	}
	if err := l.rewrite(ctx, clean); err != nil {
		return newError(BadFile, l.UserFile, err)
	}
	if value, changed := clean["start_at_login"]; changed && l.noAutostart {
		if err := desktop.SetOwnAutostart(value == "true"); err != nil {
			return newError(NoAutostart, err)
		}
	}
	return nil
}

// toSave is a value as the file gets it. A secret that was masked in a form is taken from the settings in force.
func (s Setting) toSave(inForce Config, typed string) (string, error) {
	typed = strings.TrimSpace(typed)
	if typed == "" {
		return "", nil
	}
	value, err := s.parse(&inForce, typed)
	switch {
	case err != nil:
		return "", err
	case value == "": // a word such as none, which must stay to overrule the machine's default
		return typed, nil
	case holdsMask(value):
		return "", errMasked
	}
	return value, nil
}

func (l Loader) rewrite(ctx context.Context, values map[string]string) error {
	path := l.UserFile
	if path == "" || path == os.DevNull {
		return lang.Error("there is no file to save in; name one in SIGNOFF_CONFIG")
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	unlock, err := statefile.Lock(ctx, filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".lock"), 5*time.Second)
	if err != nil {
		return err
	}
	defer unlock()
	text, err := readText(path)
	if err != nil {
		return err
	}
	if text == "" {
		text = fmt.Sprintf("# Signoff's settings. `signoff help config` lists them.\nversion = %d\n", fileVersion)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if text, err = setLine(text, key, values[key]); err != nil {
			return err
		}
	}
	return statefile.Replace(path, []byte(text))
}

var openList = regexp.MustCompile(`^[^#=]*=\s*\[[^\]#]*(#.*)?$`)

// lastLineOf finds where the assignment in lines[i] ends: a list may go on for several.
func lastLineOf(lines []string, i int) int {
	if !openList.MatchString(lines[i]) {
		return i
	}
	return i + max(0, slices.IndexFunc(lines[i:], func(line string) bool {
		code, _, _ := strings.Cut(line, "#")
		return strings.Contains(code, "]")
	}))
}

// Typed is a value that the setting has accepted, as TOML and property lists hold it.
func (s Setting) Typed(value string) any {
	switch {
	case s.IsSwitch():
		return value == "true"
	case s.List && (value == NoTriggers || value == ""):
		return []string{}
	case s.List:
		return strings.Split(value, ", ")
	}
	return value
}

// setLine edits one top-level key in place. It parses the result, and refuses
// if anything else would change.
func setLine(text, key, value string) (string, error) {
	var fresh []string
	if value != "" {
		setting, _ := lookup(key)
		encoded, err := toml.Marshal(map[string]any{key: setting.Typed(value)})
		if err != nil {
			return "", err
		}
		fresh = []string{strings.TrimSpace(string(encoded))}
	}

	lines := lineEnd.Split(strings.TrimRight(text, "\r\n"), -1)
	end := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "[") })
	if end < 0 {
		end = len(lines)
	}
	last, at, through := -1, -1, -1
	for i, line := range lines[:end] {
		a, found := assignmentIn(line)
		if !found {
			continue
		}
		last = lastLineOf(lines[:end], i)
		if Canonical(a.key) != key {
			continue
		}
		at, through = i, last
		if fresh != nil {
			fresh[0] += a.comment
		} else if a.comment != "" {
			fresh = []string{strings.TrimSpace(a.comment)}
		}
	}
	switch {
	case at >= 0:
		for _, line := range lines[at+1 : through+1] {
			if _, comment, has := strings.Cut(line, "#"); has {
				fresh = append(fresh, "#"+comment)
			}
		}
		lines = slices.Replace(lines, at, through+1, fresh...)
	case end == len(lines):
		lines = append(lines, fresh...)
	default:
		lines = slices.Insert(lines, last+1, fresh...)
	}
	newline := "\n"
	if strings.Contains(text, "\r\n") {
		newline = "\r\n"
	}
	edited := strings.Join(lines, newline) + newline

	after, err := parseText(edited)
	if err != nil {
		return "", err
	}
	// A file that did not parse is mended by this edit, so there is nothing to compare.
	if before, err := parseText(text); err == nil {
		_, set := after[key]
		delete(before, key)
		delete(after, key)
		if set != (value != "") || !reflect.DeepEqual(before, after) {
			return "", lang.Error("{setting} cannot be changed without touching other lines; edit the file by hand", "setting", key)
		}
	}
	return edited, nil
}
