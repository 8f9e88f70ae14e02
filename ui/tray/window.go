package tray

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"signoff/auth/problem"
	"signoff/internal/desktop"
)

// startupTime is how long after its start a window's exit means that it could not open.
const startupTime = 15 * time.Second

// window is the one signoff-window process. It comes forward at each line on
// its standard input, and ends with it, so it never outlives the tray.
type window struct {
	mu    sync.Mutex
	input io.WriteCloser
}

func windowProgram() (string, error) {
	name := "signoff-window"
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	if self, err := os.Executable(); err == nil {
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), name)); err == nil {
			return path, nil
		}
	}
	if path, err := exec.LookPath(name); err == nil {
		return path, nil
	}
	return "", errors.New(name + " is not installed beside signoff")
}

// open starts the window or brings it forward. The channel gets nil once it has ended normally.
func (w *window) open() <-chan error {
	w.mu.Lock()
	defer w.mu.Unlock()
	ended := make(chan error, 1)
	if w.input != nil {
		_, _ = io.WriteString(w.input, "\n")
		ended <- nil
		return ended
	}
	cmd, err := w.start()
	if err != nil {
		ended <- problem.New(problem.NoWindow, err)
		return ended
	}
	go func(started time.Time) {
		err := cmd.Wait()
		w.mu.Lock()
		w.input = nil
		w.mu.Unlock()
		switch {
		case err == nil:
			ended <- nil
		case time.Since(started) < startupTime:
			ended <- problem.New(problem.NoWindow, "it needs OpenGL 2.1, which remote desktops and virtual machines often lack")
		default:
			ended <- problem.New(problem.NoWindow, "it stopped with "+err.Error())
		}
	}(time.Now())
	return ended
}

func (w *window) start() (*exec.Cmd, error) {
	if !desktop.HasDisplay() {
		return nil, errors.New("there is no display")
	}
	program, err := windowProgram()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(context.Background(), program, "--from-tray")
	input, err := cmd.StdinPipe()
	if err == nil {
		err = desktop.Start(cmd)
	}
	if err == nil {
		w.input = input
	}
	return cmd, err
}

func (w *window) close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.input != nil {
		_ = w.input.Close()
	}
}
