// Package logfile is the rotating log in the state folder. Every Signoff process
// of the OS user appends to it, so it is opened anew for each of its few lines.
package logfile

import (
	"errors"
	"os"
	"path/filepath"

	"signoff/internal/plain"
)

// maxSize is where the file becomes the one older file that is kept.
const maxSize = 256 << 10

// Log is the log in that folder.
type Log struct{ Dir string }

func (l Log) path() string { return filepath.Join(l.Dir, "signoff.log") }

// Write appends a line, without anything in it that looks like a secret.
func (l Log) Write(line []byte) (int, error) {
	if info, err := os.Stat(l.path()); err == nil && info.Size() > maxSize {
		_ = os.Rename(l.path(), l.path()+".1") // another process may have been first
	}
	if err := os.MkdirAll(l.Dir, 0o700); err != nil {
		return 0, err
	}
	f, err := os.OpenFile(l.path(), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return 0, err
	}
	_, err = f.WriteString(plain.Scrub(string(line)))
	return len(line), errors.Join(err, f.Close())
}

// Text is all that is kept, the oldest line first.
func (l Log) Text() string {
	older, _ := os.ReadFile(l.path() + ".1")
	newer, _ := os.ReadFile(l.path())
	return string(older) + string(newer)
}
