package desktop

import (
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

var kernel32 = windows.NewLazySystemDLL("kernel32.dll")

// defaultOpener is no program: the shell is called.
func defaultOpener() string { return "" }

func openDefault(target string) error {
	file, err := windows.UTF16PtrFromString(target)
	if err != nil {
		return err
	}
	return windows.ShellExecute(0, nil, file, nil, nil, windows.SW_SHOWNORMAL)
}

// detach keeps Ctrl-C in Signoff's terminal from closing the browser.
func detach(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// DropConsole closes the console window that Explorer opens for a console
// program. One that is shared with a shell stays.
func DropConsole() {
	var pids [2]uint32
	if n, _, _ := kernel32.NewProc("GetConsoleProcessList").Call(uintptr(unsafe.Pointer(&pids)), uintptr(len(pids))); n == 1 {
		_, _, _ = kernel32.NewProc("FreeConsole").Call()
	}
}
