//go:build !cgo

package presence

import "context"

// start hears nothing: macOS's notifications need cgo, as its menu bar does.
func (*Watcher) start(context.Context) {}
