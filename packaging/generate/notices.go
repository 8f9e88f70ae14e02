package main

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|ofl)([^.]*|.*\.(txt|md))$`)

func goCommand(goos string, args ...string) (string, error) {
	cmd := exec.CommandContext(context.Background(), "go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS="+goos, "CGO_ENABLED=1"), os.Stderr
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

// thirdPartyNotices has the licence of Go, and of every module that is linked into a program for that system.
func thirdPartyNotices(goos string) ([]byte, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	list, err := goCommand(goos, "list", "-deps", "-tags", "no_emoji", "-f", format, "signoff/cmd/...")
	if err != nil {
		return nil, err
	}
	goRoot, err := goCommand(goos, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	licences := map[string][]string{"Go": licencesIn(goRoot, "*")}
	if len(licences["Go"]) == 0 { // a distribution's Go keeps it elsewhere; golang.org/x has the same text
		delete(licences, "Go")
	}
	for line := range strings.Lines(list) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		module, root, dir := fields[0], fields[1], fields[2]
		// A package may carry someone else's work in a folder of its own: Fyne's fonts, GLFW's source.
		found := slices.Concat(licences[module], licencesIn(root, "*"), licencesIn(dir, "*"), licencesIn(dir, "font/*"), licencesIn(dir, "glfw/*"))
		licences[module] = slices.Compact(slices.Sorted(slices.Values(found)))
	}

	out := bytes.NewBufferString("Signoff's programs include the following software, each under its own licence.\n")
	for _, module := range slices.Sorted(maps.Keys(licences)) {
		if len(licences[module]) == 0 {
			return nil, fmt.Errorf("%s has no licence file; find its terms before shipping it", module)
		}
		for _, path := range licences[module] {
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(out, "\n%s\n%s: %s\n\n%s\n", strings.Repeat("=", 78), module, filepath.Base(path), bytes.TrimSpace(text))
		}
	}
	return out.Bytes(), nil
}

func licencesIn(dir, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(dir, pattern))
	return slices.DeleteFunc(paths, func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || info.IsDir() || !licenceName.MatchString(info.Name())
	})
}
