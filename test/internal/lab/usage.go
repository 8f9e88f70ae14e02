package lab

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Usage is what Linux has counted for a process, over all its threads.
type Usage struct {
	CPU time.Duration
	// Resident and Private are in bytes.
	Resident, Private int
	Switches, Handles int
}

// Usage reads it from /proc.
func (p *Process) Usage() Usage { return UsageOf(p.PID()) }

// UsageOf is for any process. It has CPU time only if that leads a process group.
func UsageOf(pid int) (u Usage) {
	dir := fmt.Sprint("/proc/", pid)
	sum := func(files, field string) (total int) {
		paths, _ := filepath.Glob(dir + files)
		for _, path := range paths {
			text, _ := os.ReadFile(path)
			for _, m := range regexp.MustCompile(field+`:\s*(\d+)`).FindAllSubmatch(text, -1) {
				n, _ := strconv.Atoi(string(m[1]))
				total += n
			}
		}
		return total
	}
	u.Resident, u.Private = sum("/status", "VmRSS")<<10, sum("/status", "RssAnon")<<10
	u.Switches = sum("/task/*/status", "ctxt_switches")
	handles, _ := os.ReadDir(dir + "/fd")
	u.Handles = len(handles)
	u.CPU = groupCPU(pid)
	return u
}

// groupCPU covers a process group, since Keycloak's Java is the child of a script.
func groupCPU(leader int) (cpu time.Duration) {
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		stat, _ := os.ReadFile(path)
		_, rest, _ := strings.Cut(string(stat), ") ")
		if fields := strings.Fields(rest); len(fields) > 12 && fields[2] == strconv.Itoa(leader) {
			for _, ticks := range fields[11:13] { // user and system time, in hundredths of a second
				n, _ := strconv.Atoi(ticks)
				cpu += time.Duration(n) * 10 * time.Millisecond
			}
		}
	}
	return cpu
}

// ChildRunning finds the child of a process that runs a program.
func ChildRunning(parent int, program string) (pid int, err error) {
	statuses, _ := filepath.Glob("/proc/[0-9]*/status")
	for _, path := range statuses {
		dir := filepath.Dir(path)
		status, _ := os.ReadFile(path)
		runs, _ := os.Readlink(filepath.Join(dir, "exe"))
		if runs == program && strings.Contains(string(status), fmt.Sprintf("\nPPid:\t%d\n", parent)) {
			return strconv.Atoi(filepath.Base(dir))
		}
	}
	return 0, fmt.Errorf("no child of process %d runs %s", parent, program)
}

// MachineCPU is the time that all programs have used since the machine started.
func MachineCPU() time.Duration {
	stat, _ := os.ReadFile("/proc/stat")
	var user, nice, system int // in hundredths of a second
	_, _ = fmt.Sscanf(string(stat), "cpu %d %d %d", &user, &nice, &system)
	return time.Duration(user+nice+system) * 10 * time.Millisecond
}
