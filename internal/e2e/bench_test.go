//go:build linux

package e2e

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"signoff/auth/state"
	"signoff/internal/lab"
)

// BenchmarkSignOut times `signoff logout` from its start to its exit, with Chromium running already.
func BenchmarkSignOut(b *testing.B) {
	for _, sessions := range []int{3, 200} {
		b.Run(fmt.Sprint(sessions, " sessions"), func(b *testing.B) {
			w := newWorld(b, setup{chromium: true})
			for b.Loop() {
				b.StopTimer()
				w.forgetCookies()
				w.scene()
				for range sessions - 3 {
					w.use(lab.NewDevice(lab.Laptop), lab.Alice, lab.Wiki)
				}
				b.StartTimer()
				equal(b, "sessions ended", len(w.signoff(0, "logout").ids(state.Ended)), sessions)
			}
		})
	}
}

// BenchmarkTrayAtRest watches a signed-in tray for 20 seconds a round.
func BenchmarkTrayAtRest(b *testing.B) {
	w := newWorld(b, setup{})
	w.scene()
	w.login(lab.Alice)
	tray := w.startTray()
	proc := func(file string) string {
		return string(must(os.ReadFile(fmt.Sprintf("/proc/%d/%s", tray.process.PID(), file)))(b))
	}
	number := func(s string) float64 { return must(strconv.ParseFloat(s, 64))(b) }
	ticks := func() float64 { // user and system time, in hundredths of a second
		fields := strings.Fields(proc("stat"))
		return number(fields[13]) + number(fields[14])
	}
	before := ticks()
	for b.Loop() {
		time.Sleep(20 * time.Second)
	}
	b.ReportMetric((ticks()-before)/b.Elapsed().Seconds(), "%CPU")
	b.ReportMetric(number(regexp.MustCompile(`VmRSS:\s*(\d+)`).FindStringSubmatch(proc("status"))[1])/1024, "MiB-resident")
	b.ReportMetric(0, "ns/op")
}
