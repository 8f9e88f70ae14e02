package desktop

import (
	"context"
	"slices"
	"strings"

	"github.com/godbus/dbus/v5"
)

// Notify shows a desktop notification. An urgent one stays until it is dismissed.
func Notify(ctx context.Context, title, body string, urgent bool) error {
	const service = "org.freedesktop.Notifications"
	conn, err := SessionBus()
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	ctx, cancel := context.WithTimeout(ctx, busTimeout)
	defer cancel()
	server := conn.Object(service, "/org/freedesktop/Notifications")
	var can []string
	if err := server.CallWithContext(ctx, service+".GetCapabilities", 0).Store(&can); err != nil || slices.Contains(can, "body-markup") {
		body = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(body)
	}
	icon, urgency := "dialog-information", byte(1)
	if urgent {
		icon, urgency = "dialog-warning", 2
	}
	hints := map[string]dbus.Variant{"urgency": dbus.MakeVariant(urgency)}
	return server.CallWithContext(ctx, service+".Notify", 0, "Signoff", uint32(0), icon, title, body, []string{}, hints, int32(-1)).Err
}
