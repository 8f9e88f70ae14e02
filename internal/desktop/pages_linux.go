package desktop

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// span is a range of the process's addresses.
type span struct{ start, end uintptr }

// unmapProgramPages lets go of the pages of the program's file, so that the kernel can reuse
// them first. It maps again from the file whichever is needed later.
func unmapProgramPages() {
	program, err := os.Executable()
	if err != nil {
		return
	}
	smaps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		return
	}
	for _, s := range unchangedSpans(string(smaps), program) {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, s.start, s.end-s.start, unix.MADV_DONTNEED) // a refusal costs only memory
	}
}

// unchangedSpans are the file's read-only mappings that equal the file. One that a loader
// or a debugger has written to has anonymous pages, which would be lost.
func unchangedSpans(smaps, file string) []span {
	ending := " " + file + "\n"
	var spans []span
	var candidate *span
	for line := range strings.Lines(smaps) {
		anonymous, isCount := strings.CutPrefix(line, "Anonymous:") // each mapping has one such line
		switch {
		case strings.HasSuffix(line, ending):
			candidate = readOnlySpan(line)
		case isCount:
			if candidate != nil && strings.TrimSpace(anonymous) == "0 kB" {
				spans = append(spans, *candidate)
			}
			candidate = nil
		}
	}
	return spans
}

// readOnlySpan reads the first line of a mapping. It is nil for one that can be written to.
func readOnlySpan(line string) *span {
	var s span
	var access string
	_, err := fmt.Sscanf(line, "%x-%x %s", &s.start, &s.end, &access)
	if err != nil || strings.Contains(access, "w") {
		return nil
	}
	return &s
}
