package leaving

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"signoff/internal/statefile"
)

// Marker is the grace of a lock where no tray runs: one command waits while a
// file in that folder stands, and the command for the unlock removes it.
type Marker struct{ Dir string }

func (m Marker) path() string { return filepath.Join(m.Dir, "locked") }

// Clear cancels the wait.
func (m Marker) Clear() { _ = statefile.Remove(m.path()) }

// Outlasts reports whether the lock is still there at the deadline. It is false at once if another command is waiting.
func (m Marker) Outlasts(ctx context.Context, deadline time.Time) bool {
	unlock, err := statefile.Lock(ctx, m.path()+".lock", 0)
	if err == nil {
		defer unlock()
		err = os.WriteFile(m.path(), nil, 0o600)
	}
	if err != nil {
		return !errors.Is(err, statefile.ErrLocked) // with no way to hear of the unlock, sign out
	}
	defer m.Clear()
	for ctx.Err() == nil && now().Before(deadline) {
		time.Sleep(min(idleCheck, deadline.Sub(now())))
		if _, err := os.Stat(m.path()); err != nil {
			return false
		}
	}
	return ctx.Err() == nil
}
