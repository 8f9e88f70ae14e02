package desktop

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"signoff/internal/statefile"
)

func TestEveryWayOfChangingAFileIsSeen(t *testing.T) {
	cases := map[string]struct {
		watched string
		change  func() error
	}{
		"written in place":        {"a/file", func() error { return os.WriteFile("a/file", []byte("new"), 0o600) }},
		"replaced":                {"a/file", func() error { return statefile.Replace("a/file", nil) }},
		"removed":                 {"a/file", func() error { return os.Remove("a/file") }},
		"its folder is moved":     {"a/file", func() error { return os.Rename("a", "c") }},
		"a higher one is moved":   {"a/e/file", func() error { return os.Rename("a", "c") }},
		"a folder's link changes": {"f/file", func() error { return errors.Join(os.Symlink("b", "g"), os.Rename("g", "f")) }},
		"made, with its folders":  {"c/d/file", func() error { return statefile.Replace("c/d/file", nil) }},
		"a link's target changes": {"b/link", func() error { return statefile.Replace("a/file", nil) }},
		"a link is replaced":      {"b/link", func() error { return statefile.Replace("b/link", nil) }},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			err := errors.Join(
				statefile.Replace("a/file", nil),
				statefile.Replace("a/e/file", nil),
				os.Mkdir("b", 0o700),
				os.Symlink("../a/file", "b/link"),
				os.Symlink("a", "f"),
			)
			if err != nil {
				t.Fatal(err)
			}
			unchanged, stop := UntilChange(t.Context(), c.watched)
			defer stop()
			if unchanged.Err() != nil {
				t.Fatal("it has ended before the change")
			}

			err = c.change()
			if err != nil {
				t.Fatal(err)
			}

			select {
			case <-unchanged.Done():
			case <-time.After(time.Minute):
				t.Error("the change went unseen")
			}
		})
	}
}

func TestAFileThatCannotBeWatchedCountsAsChanged(t *testing.T) {
	unchanged, stop := UntilChange(t.Context(), filepath.Join(os.DevNull, "file"))
	defer stop()
	if unchanged.Err() == nil {
		t.Error("it waits for a change that it cannot see")
	}
}
