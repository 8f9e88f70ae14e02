package desktop

import (
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

func TestAChildHasPunctualTimers(t *testing.T) {
	runtime.LockOSThread() // never unlocked, so the thread ends with the test
	setSlack(int(relaxedSlack))
	slackOfChild := func(start func(*exec.Cmd) error) int {
		var out strings.Builder
		cmd := exec.CommandContext(t.Context(), "cat", "/proc/self/timerslack_ns")
		cmd.Stdout = &out
		if err := start(cmd); err != nil || cmd.Wait() != nil {
			t.Fatal("cat failed:", err)
		}
		slack, _ := strconv.Atoi(strings.TrimSpace(out.String()))
		return slack
	}
	if got := slackOfChild(Start); got != usualSlack {
		t.Errorf("the child has %d ns of slack, want %d", got, usualSlack)
	}
	if got := slackOfChild((*exec.Cmd).Start); got != int(relaxedSlack) {
		t.Errorf("Start left us %d ns of slack, want %d", got, relaxedSlack)
	}
}
