package desktop

import (
	"context"
	"os"
	"slices"
	"time"

	"github.com/godbus/dbus/v5"
)

const busTimeout = 3 * time.Second

// SessionBus returns a private connection, which the caller closes. The shared
// one is left to go-keyring and systray, which both misread others' signals on
// it. Unlike them, it never starts a bus where there is none.
func SessionBus() (*dbus.Conn, error) {
	conn, err := dbus.SessionBusPrivateNoAutoStartup()
	if err != nil {
		return nil, err
	}
	if err = conn.Auth(nil); err == nil {
		err = conn.Hello()
	}
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

// HasKeyring reports whether a Secret Service runs, or would start on demand.
func HasKeyring() bool {
	conn, err := SessionBus()
	if err != nil {
		return false
	}
	defer func() { _ = conn.Close() }()
	ctx, cancel := context.WithTimeout(context.Background(), busTimeout)
	defer cancel()
	for _, method := range []string{"ListNames", "ListActivatableNames"} {
		var names []string
		err := conn.BusObject().CallWithContext(ctx, "org.freedesktop.DBus."+method, 0).Store(&names)
		if err == nil && slices.Contains(names, "org.freedesktop.secrets") {
			return true
		}
	}
	return false
}

// HasDisplay reports whether a window could be shown.
func HasDisplay() bool { return os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "" }
