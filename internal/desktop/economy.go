package desktop

import (
	"runtime"
	"runtime/debug"
)

// Economise sets the whole process up for a life of waiting. The tray's live heap is under
// 1 MB, Go would let it grow to 4, and each processor keeps caches of its own.
func Economise() {
	runtime.MemProfileRate = 0
	runtime.GOMAXPROCS(1)
	debug.SetGCPercent(25)
	relaxTimers()
	GiveMemoryBack()
}

// GiveMemoryBack is for when a spell of work is over, such as the start or a sign-out. Waiting needs little of what that has touched.
func GiveMemoryBack() {
	debug.FreeOSMemory()
	unmapProgramPages()
}
