package desktop

import (
	"os/exec"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// relaxedSlack is how late the kernel may wake us. Go's monitor thread naps for 20 µs
// at a time whenever the program works, which would be most of the tray's context switches.
const relaxedSlack = 5 * time.Millisecond

var usualSlack, _ = unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)

// relaxTimers does nothing in a build with cgo.
func relaxTimers() {
	_, _, _ = syscall.AllThreadsSyscall(unix.SYS_PRCTL, unix.PR_SET_TIMERSLACK, uintptr(relaxedSlack), 0)
}

// Start is cmd.Start, but the child does not inherit the late timers of [Economise].
func Start(cmd *exec.Cmd) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if own, err := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0); err == nil && own != usualSlack {
		setSlack(usualSlack)
		defer setSlack(own)
	}
	return cmd.Start()
}

func setSlack(nanoseconds int) {
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(max(nanoseconds, 0)), 0, 0, 0)
}
