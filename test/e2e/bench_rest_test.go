//go:build linux

package e2e

import (
	"regexp"
	"syscall"
	"testing"
	"time"

	"signoff/auth/state"
	"signoff/test/internal/lab"
)

func megabytes(bytes int) float64 { return float64(bytes) / 1e6 }

// restingWorld is signed in over https with three sessions and a token that lasts, on a desktop with a panel.
func restingWorld(b *testing.B, settings string) *world {
	w := newWorld(b, setup{realm: lab.RealmOptions{TLS: true, Signoff: tokenLasts("1860")}})
	w.configure(settings + "\n" + w.AppsConfig())
	w.signoff(0, "config", "set", "ca_file", w.file("ca.pem", lab.Authority.PEM()))
	w.startDisplay()
	check(b, w.machine.StartXfce(b.Context()))
	w.logind()
	w.scene()
	w.login(lab.Alice)
	return w
}

// addCompanion starts Chromium with the companion, and gives the id of its host's process.
func (w *world) addCompanion() (host int) {
	browser := w.withCompanion().startBrowser(lab.BrowserOptions{Kind: lab.RealChromium})
	return must(lab.ChildRunning(browser.PID(), builtSignoff()))(w.t)
}

// rester is a process that is measured while nothing happens.
type rester struct {
	name string
	pid  int
	// resident and private are the highest that were seen. switches is for a second.
	resident, private int
	switches          float64
}

func measureRest(b *testing.B, span time.Duration, all ...*rester) {
	before := map[*rester]lab.Usage{}
	for _, r := range all {
		before[r] = lab.UsageOf(r.pid)
	}
	for end := time.Now().Add(span); time.Now().Before(end); time.Sleep(5 * time.Second) {
		for _, r := range all {
			now := lab.UsageOf(r.pid)
			if now.Resident == 0 {
				b.Fatalf("%s has ended", r.name)
			}
			r.resident = max(r.resident, now.Resident)
			r.private = max(r.private, now.Private)
		}
	}
	for _, r := range all {
		switches := lab.UsageOf(r.pid).Switches - before[r].Switches
		r.switches = float64(switches) / span.Seconds()
		figure(r.name, "at most %.1f MB resident and %.2f private; %d context switches, %.2f a second", megabytes(r.resident), megabytes(r.private), switches, r.switches)
	}
}

func BenchmarkAtRest(b *testing.B) {
	english := restingWorld(b, "")
	german := restingWorld(b, "language = 'de'")
	shared := restingWorld(b, "shared_machine = true\nidle_after = '1h'")
	trayless := restingWorld(b, "")
	baseline := &rester{name: "krb5-auth-dialog", pid: must(english.machine.Start("", "krb5-auth-dialog"))(b).PID()}
	plainTray := &rester{name: "The tray in English, with no companion", pid: english.startTray().process.PID()}
	sharedTray := &rester{name: "The same on a shared machine, watching for idle time", pid: shared.startTray().process.PID()}
	menu := german.startTray()
	menu.await("Signoff beenden")
	tray := &rester{name: "The tray in German, with a companion", pid: menu.process.PID()}
	host := &rester{name: "That companion's host", pid: german.addCompanion()}
	loneHost := &rester{name: "A host with no tray", pid: trayless.addCompanion()}
	time.Sleep(15 * time.Second)

	requests, polls := german.Front.Requests(), german.Front.Polls()
	measureRest(b, 5*time.Minute, baseline, tray, plainTray, sharedTray, host, loneHost)
	requests, polls = german.Front.Requests()-requests, german.Front.Polls()-polls

	resident := float64(tray.resident) / float64(baseline.resident)
	private := float64(tray.private) / float64(baseline.private)
	figure("The tray in German against krb5-auth-dialog", "%.2f of its resident memory, %.2f of its private", resident, private)
	target("at most 0.59 of its resident memory", resident <= 0.59)
	target("at most 0.9 of its private memory", private <= 0.9)
	target("at most 2 context switches/s in a tray", max(tray.switches, plainTray.switches, sharedTray.switches) <= 2)
	target("at most 3 MB private in a host", max(host.private, loneHost.private) <= 3e6)
	target("no wake-ups in a host", host.switches+loneHost.switches == 0)
	figure("Requests and polls", "%d and %d", requests, polls)
	target("one request for an unchanged poll", requests == polls)
	equal(b, "state", german.phase(), state.SignedIn)

	english.signoff(0, "event", "lock")
	requests = english.Front.Requests()
	time.Sleep(70 * time.Second)
	target("no request in 70 s while locked", english.Front.Requests() == requests)
}

var goroutineLine = regexp.MustCompile(`(?m)^goroutine [1-9]\d* `)

func BenchmarkTenThousandPolls(b *testing.B) {
	w := restingWorld(b, "")
	// A wake makes the next poll due at once. SIGQUIT has Go list its goroutines as the tray ends.
	poll := func(marks ...int) (usage []lab.Usage, goroutines int) {
		tray := w.startTray().process
		start := w.Front.Polls()
		for _, mark := range marks {
			for w.Front.Polls() < start+mark {
				w.signoff(0, "event", "wake")
			}
			time.Sleep(5 * time.Second)
			usage = append(usage, tray.Usage())
		}
		equal(b, "state", w.phase(), state.SignedIn)
		check(b, tray.Signal(syscall.SIGQUIT))
		tray.Wait()
		return usage, len(goroutineLine.FindAllString(tray.Stderr.String(), -1))
	}
	_, early := poll(1000)
	usage, late := poll(1000, 6000, 11000)
	figure("Private memory after 1,000, 6,000 and 11,000 polls", "%.2f, %.2f and %.2f MB", megabytes(usage[0].Private), megabytes(usage[1].Private), megabytes(usage[2].Private))
	figure("Handles, and goroutines, after 1,000 and 11,000", "%d and %d; %d and %d", usage[0].Handles, usage[2].Handles, early, late)
	// The collector's own sawtooth is about half a megabyte.
	target("no growth", usage[2].Private < usage[0].Private+512<<10 && usage[2].Handles <= usage[0].Handles && late <= early)
}
