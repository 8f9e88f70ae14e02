//go:build unix

package desktop

import (
	"os/exec"
	"runtime"
	"syscall"
)

func openDefault(target string) error {
	if runtime.GOOS == "darwin" {
		return run("/usr/bin/open", target)
	}
	return run("xdg-open", target)
}

// detach keeps Ctrl-C in Signoff's terminal from closing the browser.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

// DropConsole matters on Windows only.
func DropConsole() {}
