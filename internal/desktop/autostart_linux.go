package desktop

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"signoff"
)

func autostartName() string { return filepath.Join("autostart", signoff.Meta().Details.ID+".desktop") }

// AutostartIsInstalled reports whether an installer has the tray start for every user.
func AutostartIsInstalled() bool {
	dirs := filepath.SplitList(cmp.Or(os.Getenv("XDG_CONFIG_DIRS"), "/etc/xdg"))
	return slices.ContainsFunc(dirs, func(dir string) bool { return exists(filepath.Join(dir, autostartName())) })
}

func ownAutostartFile() (string, error) {
	dir, err := os.UserConfigDir()
	return filepath.Join(dir, autostartName()), err
}

func autostartEntry(program string) string {
	// Escaped twice, as the Desktop Entry Specification has it: as an argument, then as a string.
	quoted := strings.NewReplacer(`\`, `\\\\`, `"`, `\\"`, "`", "\\\\`", `$`, `\\$`, `%`, `%%`, "\n", `\n`).Replace(program)
	return fmt.Sprintf("[Desktop Entry]\nType=Application\nName=Signoff\nExec=\"%s\" %s\n", quoted, strings.Join(AutostartArgs, " "))
}
