//go:build linux

package e2e

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"signoff/test/internal/lab"
)

// systemFiles gives the mode and the content of all that is the system's own.
func systemFiles(t *testing.T, system *lab.System) map[string]string {
	files := map[string]string{}
	for _, dir := range []string{"/etc", "/usr", "/var"} {
		check(t, filepath.Walk(system.Path(dir), func(path string, info fs.FileInfo, err error) error {
			if err == nil && info.Mode()&fs.ModeSymlink == 0 {
				content, _ := os.ReadFile(path) // a folder has none
				files[path] = fmt.Sprint(info.Mode(), string(content))
			}
			return err
		}))
	}
	return files
}

func runsHost(b *lab.RealBrowser) bool {
	_, err := lab.ChildRunning(b.PID(), builtSignoff())
	return err == nil
}

func TestInstallGivesEachBrowserTheCompanionWithNoClickAndUninstallTakesItBack(t *testing.T) {
	parallel(t)
	ctx := t.Context()
	w := &world{t: t}
	_, system := newSystem(t)
	// Each browser has a policy of its administrator's, in a form that a careless merge would lose.
	for path, text := range map[string]string{
		"/etc/chromium/policies/managed/site.json": "// Ours.\n" + `{"ExtensionInstallForcelist": [], "URLBlocklist": ["blocked.localhost"],}`,
		"/etc/firefox/policies/policies.json":      "\ufeff" + `{"policies": {"WebsiteFilter": {"Block": ["*://blocked.localhost/*"]}}}`,
	} {
		check(t, os.MkdirAll(filepath.Dir(system.Path(path)), 0o755))
		check(t, os.WriteFile(system.Path(path), []byte(text), 0o644))
	}
	site := countingSite(t)
	before := systemFiles(t, system)

	said := must(system.RunAsRoot(ctx, builtSignoff(), "browser", "install"))(t)
	w.contains("the output with no flag", said, "Chromium gets the companion", "Firefox did not get the companion", "--unsigned-firefox")
	check(t, system.InstallCompanion(ctx, builtSignoff()))
	for _, kind := range lab.BrowserKinds {
		b := must(system.StartBrowser(ctx, lab.BrowserOptions{Kind: kind}))(t)
		await(t, string(kind)+" to start the host", func() bool { return runsHost(b) })
		w.contains("another site", must(b.Open(ctx, site, ""))(t).Body, "answer")
		blocked := must(b.Open(ctx, strings.Replace(site, "site.corp", "blocked", 1), ""))(t)
		equal(t, string(kind)+" shows the site that its administrator blocks", strings.Contains(blocked.Body, ", answer "), false)
		b.Kill()
	}

	must(system.RunAsRoot(ctx, builtSignoff(), "browser", "uninstall"))(t)
	equal(t, "the system's files", systemFiles(t, system), before)
}

func TestWithoutRootInstallRegistersTheHostAndShowsTheClicks(t *testing.T) {
	parallel(t)
	w := &world{t: t}
	machine, system := newSystem(t)
	asUser := func(args ...string) string {
		line := append([]string{"unshare", "--map-user=1000", builtSignoff(), "browser"}, args...)
		return must(system.RunAsRoot(t.Context(), line...))(t)
	}
	before := systemFiles(t, system)

	w.contains("the output", asUser("install"), "Load unpacked", "Allow in Incognito", "Firefox did not get the companion")
	files := textsBelow(machine.Home)
	for _, folder := range []string{".config/chromium/NativeMessagingHosts", ".mozilla/native-messaging-hosts"} {
		w.contains(folder, files[filepath.Join(machine.Home, folder, "org.signoff.companion.json")], builtSignoff())
	}
	equal(t, "the system's files", systemFiles(t, system), before)

	w.contains("the output", asUser("uninstall", "--json"), `"removed":true`)
	equal(t, "files left at home", len(textsBelow(machine.Home)), 0)
}
