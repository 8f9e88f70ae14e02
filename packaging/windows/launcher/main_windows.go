// Command launcher starts signoff.exe, with its own arguments, and with no console window.
//
// A Windows program is built either for the console or for the desktop. signoff.exe is the
// first kind, so that a script waits for it and gets its output and its exit code. The Start
// menu and autostart run this, which is the second kind.
package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/windows"
)

func main() {
	if err := launch(); err != nil {
		text := "Signoff could not start: " + err.Error() + "\n\nRepair or reinstall it, or ask your helpdesk."
		_, _ = windows.MessageBox(0, windows.StringToUTF16Ptr(text), windows.StringToUTF16Ptr("Signoff"), windows.MB_ICONERROR)
		os.Exit(1)
	}
}

func launch() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	cmd := exec.Command(filepath.Join(filepath.Dir(self), "signoff.exe"), os.Args[1:]...) //nolint:noctx // it outlives the launcher
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW}
	return cmd.Start()
}
