package presence

import (
	"context"
	"errors"
	"os/exec"
	"regexp"
	"strconv"
	"time"
)

type system struct{ sources Sources }

var hidIdleTime = regexp.MustCompile(`"HIDIdleTime" = (\d+)`)

// Idle is the time since the last key or pointer movement, and who says so.
func (*Watcher) Idle() (idle time.Duration, source string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	out, _ := exec.CommandContext(ctx, "/usr/sbin/ioreg", "-c", "IOHIDSystem", "-r", "-d", "1").Output()
	m := hidIdleTime.FindSubmatch(out)
	if m == nil {
		return 0, "", errors.New("the system does not tell it")
	}
	ns, err := strconv.ParseInt(string(m[1]), 10, 64)
	return time.Duration(ns), "HIDIdleTime", err
}

// DelaySleep does nothing: macOS always waits for the handler.
func (*Watcher) DelaySleep(bool) {}

// Sources is empty in a build without cgo.
func (w *Watcher) Sources() Sources { return w.sources }
