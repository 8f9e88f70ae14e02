//go:build unix

package lang

import (
	"fmt"
	"path/filepath"
	"syscall"
	"testing"
	"testing/synctest"
)

func TestAPipeWithACataloguesNameIsPassedOver(t *testing.T) {
	folder := t.TempDir()
	pipe := filepath.Join(folder, "de.json")
	err := syscall.Mkfifo(pipe, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { inUse.Store(nil) })

	Use("de", folder)

	equal(t, fmt.Sprint(PassedOver()), pipe+": it is not a file")
	equal(t, Text("Sessions"), "Sitzungen")
}

func TestAReadThatHangsIsLeftBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		answer := make(chan []byte)
		defer close(answer)

		_, err := inTime(func() ([]byte, error) { return <-answer, nil })

		equal(t, fmt.Sprint(err), "no answer in time")
	})
}
