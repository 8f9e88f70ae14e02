//go:build unix

package desktop

import (
	"os/exec"
	"runtime"
	"syscall"
)

func defaultOpener() string {
	if runtime.GOOS == "darwin" {
		return "/usr/bin/open"
	}
	return "xdg-open"
}

func openDefault(target string) error { return run(defaultOpener(), target) }

// detach keeps Ctrl-C in Signoff's terminal from closing the browser.
func detach(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} }

// DropConsole matters on Windows only.
func DropConsole() {}
