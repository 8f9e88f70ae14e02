package desktop

import (
	"os"
	"path/filepath"

	"signoff"
	"signoff/internal/desktop/launchd"
)

func agentFile(root string) string {
	return filepath.Join(root, "Library", "LaunchAgents", signoff.Meta().Details.ID+".plist")
}

// AutostartIsInstalled reports whether an installer has the tray start for every user.
func AutostartIsInstalled() bool { return exists(agentFile("/")) }

func ownAutostartFile() (string, error) {
	home, err := os.UserHomeDir()
	return agentFile(home), err
}

func autostartEntry(program string) string {
	return launchd.Agent(signoff.Meta().Details.ID, append([]string{program}, AutostartArgs...))
}
