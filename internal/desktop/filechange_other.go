//go:build !linux

package desktop

import "context"

// UntilChange gives a context that has ended, as it does on Linux for files that cannot be watched.
func UntilChange(parent context.Context, _ ...string) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	cancel()
	return ctx, cancel
}
