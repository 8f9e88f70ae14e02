package desktop

import (
	"context"
	"os/exec"
)

// Notify shows a desktop notification. The text goes in as arguments, never as script.
func Notify(ctx context.Context, title, body string, _ bool) error {
	return exec.CommandContext(ctx, "/usr/bin/osascript",
		"-e", "on run argv", "-e", "display notification (item 2 of argv) with title (item 1 of argv)", "-e", "end run",
		"--", title, body).Run()
}
