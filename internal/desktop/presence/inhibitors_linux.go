package presence

import (
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/godbus/dbus/v5"
)

// inhibition is whether some program, such as a video player, asks that the desktop not count as idle.
// Wayland's own inhibitors are not here, since the compositor's idle time allows for them.
type inhibition struct {
	source aside[struct{}]

	mu   sync.Mutex
	held bool
	// ended is the first look that missed the last inhibitor. Going by that signs nobody out early.
	ended time.Time
}

// limit cuts an idle time down to the time since the last inhibitor.
func (i *inhibition) limit(idle time.Duration, isHeld func() bool) time.Duration {
	i.source.ask(func() (struct{}, bool) {
		i.note(isHeld()) // in here, so that a late answer counts for the next time
		return struct{}{}, true
	})
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.held {
		return 0
	}
	return min(idle, time.Since(i.ended))
}

func (i *inhibition) note(held bool) {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.held && !held {
		i.ended = time.Now()
	}
	i.held = held
}

func (w *Watcher) isInhibited() bool {
	bus := w.session.Load()
	if bus != nil && serviceInhibits(bus) {
		return true
	}
	return w.display.Load().isSaverSuspended() || w.logind.inhibitsIdle()
}

// serviceInhibits asks only the services that run, since each question wakes the tray and the bus.
func serviceInhibits(bus *dbus.Conn) bool {
	running := runningNames(bus)
	return sessionInhibits(bus, running) || screenSaverInhibits(bus, running)
}

// sessionInhibits goes by the first that answers. The last is for Xfce: elsewhere
// it is about sleep, which music or a download holds off with nobody there.
// org.freedesktop.ScreenSaver cannot be asked, but GNOME and Plasma pass its inhibitors on to these.
func sessionInhibits(bus *dbus.Conn, running []string) bool {
	const (
		gnomeIdle            = uint32(8)
		plasmaScreenSettings = uint32(4)
	)
	for _, question := range []struct {
		name   string
		path   dbus.ObjectPath
		method string
		args   []any
	}{
		{"org.gnome.SessionManager", "/org/gnome/SessionManager", "org.gnome.SessionManager.IsInhibited", []any{gnomeIdle}},
		{"org.kde.Solid.PowerManagement", "/org/kde/Solid/PowerManagement/PolicyAgent", "org.kde.Solid.PowerManagement.PolicyAgent.HasInhibition", []any{plasmaScreenSettings}},
		{"org.freedesktop.PowerManagement", "/org/freedesktop/PowerManagement/Inhibit", "org.freedesktop.PowerManagement.Inhibit.HasInhibit", nil},
	} {
		if !slices.Contains(running, question.name) {
			continue
		}
		var inhibited bool
		err := call(bus.Object(question.name, question.path), question.method, &inhibited, question.args...)
		if err == nil {
			return inhibited
		}
	}
	return false
}

// screenSaverInhibits asks those that keep a list of their own.
func screenSaverInhibits(bus *dbus.Conn, running []string) bool {
	return slices.ContainsFunc([]string{"org.xfce.ScreenSaver", "org.mate.ScreenSaver"}, func(name string) bool {
		if !slices.Contains(running, name) {
			return false
		}
		var inhibitors []string
		err := call(bus.Object(name, pathOf(name)), name+".GetInhibitors", &inhibitors)
		return err == nil && len(inhibitors) > 0
	})
}

// inhibitsIdle counts only this user's inhibitors: another's video, or root's backup, says nothing of who is here.
func (l *logind) inhibitsIdle() bool {
	if l == nil {
		return false
	}
	var inhibitors []struct {
		What, Who, Why, Mode string
		UID, PID             uint32
	}
	_ = call(l.manager, manager+".ListInhibitors", &inhibitors) // with no answer there are none
	for _, inhibitor := range inhibitors {
		if int(inhibitor.UID) == os.Getuid() && slices.Contains(strings.Split(inhibitor.What, ":"), "idle") {
			return true
		}
	}
	return false
}
