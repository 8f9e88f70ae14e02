package presence

import (
	"os"
	"slices"
	"strings"

	"github.com/godbus/dbus/v5"

	"signoff/internal/lang"
)

// Sources looks at what runs now.
func (w *Watcher) Sources() Sources {
	sources := Sources{
		Lock:         strings.Join(w.lockSources(), ", "),
		Logoff:       strings.Join(w.logoffSources(), "; "), // lang.Translate reads them apart there
		MissesSwitch: !w.logind.hasSession(),
		Locker:       usualLocker(),
	}
	if w.logind != nil {
		sources.Sleep = "logind"
	}
	return sources
}

// lockSources leaves logind out until a locker has been seen to tell it. Every session
// can be locked through logind, but swaylock, hyprlock and i3lock go past it.
func (w *Watcher) lockSources() (sources []string) {
	if w.logind != nil && w.logind.toldOfLock.Load() {
		sources = append(sources, "logind")
	}
	bus := w.session.Load()
	if bus == nil {
		return sources
	}
	running := runningNames(bus)
	for _, name := range screenSavers {
		if slices.Contains(running, name) && isLocker(bus, name) {
			sources = append(sources, name)
		}
	}
	// These two desktops start their screen saver's service only when it is needed.
	const gnomeShield, cinnamon = "org.gnome.Shell.ScreenShield", "org.Cinnamon"
	for _, name := range []string{gnomeShield, cinnamon} {
		if slices.Contains(running, name) {
			sources = append(sources, name)
		}
	}
	return sources
}

func runningNames(bus *dbus.Conn) (names []string) {
	_ = call(bus.BusObject(), "org.freedesktop.DBus.ListNames", &names) // with no answer there are none
	return names
}

// isLocker tells a screen saver from a program that has its name only to take
// inhibitors, such as hypridle or xssproxy. Those cannot say whether the screen is locked.
func isLocker(bus *dbus.Conn, name string) bool {
	var active bool
	err := call(bus.Object(name, pathOf(name)), name+".GetActive", &active)
	return err == nil
}

func (w *Watcher) logoffSources() []string {
	sources := []string{"SIGTERM", "SIGHUP"}
	if w.logind.hasSession() {
		sources = append(sources, "logind")
	}
	if w.session.Load() != nil {
		sources = append(sources, lang.English("the session bus's end"))
	}
	if w.compositor.Load() != nil || w.display.Load() != nil {
		sources = append(sources, lang.English("the display's end"))
	}
	return sources
}

func usualLocker() Locker {
	switch {
	case os.Getenv("HYPRLAND_INSTANCE_SIGNATURE") != "":
		return Hyprlock
	case isWayland():
		return Swaylock
	}
	return I3lock
}
