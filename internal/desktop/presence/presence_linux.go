package presence

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"

	"signoff/internal/desktop"
)

const callTimeout = time.Second

var screenSavers = []string{
	"org.freedesktop.ScreenSaver", "org.gnome.ScreenSaver", "org.xfce.ScreenSaver", "org.cinnamon.ScreenSaver", "org.mate.ScreenSaver",
}

// system's parts are each nil where the desktop lacks them.
type system struct {
	session *dbus.Conn
	logind  *logind
	display *display
}

func (w *Watcher) start(ctx context.Context) {
	w.logind = watchLogind(ctx, w)
	w.display = watchDisplay(ctx, w.desktopEnded)
	if w.session, _ = desktop.SessionBus(); w.session == nil {
		return
	}
	signals := subscribe(ctx, w.session, dbus.WithMatchMember("ActiveChanged"))
	go func() {
		for s := range signals {
			if active, ok := first[bool](s); ok && slices.Contains(screenSavers, strings.TrimSuffix(s.Name, ".ActiveChanged")) {
				w.setLocked(active)
			}
		}
		w.desktopEnded()
	}()
}

// subscribe's channel is closed with the connection, and that when ctx ends.
func subscribe(ctx context.Context, bus *dbus.Conn, match dbus.MatchOption) <-chan *dbus.Signal {
	signals := make(chan *dbus.Signal, 64)
	bus.Signal(signals)
	_ = bus.AddMatchSignalContext(ctx, match) // fails only with the connection
	context.AfterFunc(ctx, func() { _ = bus.Close() })
	return signals
}

func first[T any](s *dbus.Signal) (value T, ok bool) {
	if len(s.Body) > 0 {
		value, ok = s.Body[0].(T)
	}
	return value, ok
}

func call(on dbus.BusObject, method string, result any, args ...any) error {
	ctx, cancel := context.WithTimeout(context.Background(), callTimeout)
	defer cancel()
	return on.CallWithContext(ctx, method, dbus.FlagNoAutoStart, args...).Store(result)
}

// Idle is the time since the last key or pointer movement, and who says so.
func (w *Watcher) Idle() (idle time.Duration, source string, err error) {
	const mutter = "org.gnome.Mutter.IdleMonitor"
	var ms uint64
	if w.session != nil && call(w.session.Object(mutter, "/org/gnome/Mutter/IdleMonitor/Core"), mutter+".GetIdletime", &ms) == nil {
		return time.Duration(ms) * time.Millisecond, "Mutter", nil
	}
	if idle, ok := w.display.idle(); ok {
		return idle, "X11", nil
	}
	if idle, ok := w.logind.idle(); ok {
		return idle, "logind's idle hint", nil
	}
	return 0, "", errors.New("neither Mutter, X11 nor logind tells it")
}

// DelaySleep says whether sleep and shutdown should wait for the handler.
func (w *Watcher) DelaySleep(on bool) { w.logind.delay(on) }

// Sources looks at what runs now.
func (w *Watcher) Sources() Sources {
	var lock, names []string
	sources := Sources{Logoff: "SIGTERM, SIGHUP, the end of the desktop"}
	if w.logind != nil {
		sources.Sleep = "logind"
		if w.logind.session != "" {
			lock = append(lock, "logind")
		}
	}
	if w.session != nil {
		_ = call(w.session.BusObject(), "org.freedesktop.DBus.ListNames", &names) // with no answer there are none
	}
	lock = append(lock, slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(screenSavers, name) })...)
	sources.Lock = strings.Join(lock, ", ")
	return sources
}
