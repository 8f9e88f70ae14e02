//go:build !linux

package desktop

import "os/exec"

func relaxTimers() {}

func unmapProgramPages() {}

// Start is cmd.Start. Only on Linux is there more to it.
func Start(cmd *exec.Cmd) error { return cmd.Start() }
