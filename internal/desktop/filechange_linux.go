package desktop

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// anyChange leaves out reading.
const anyChange = unix.IN_CREATE | unix.IN_MODIFY | unix.IN_ATTRIB | unix.IN_MOVE | unix.IN_MOVE_SELF | unix.IN_DELETE | unix.IN_DELETE_SELF

// UntilChange gives a context that ends as soon as one of the files may have been made, changed or removed.
// It ends at once if they cannot be watched. What another machine does to a network folder goes unseen.
func UntilChange(parent context.Context, files ...string) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	events, err := watchFiles(files)
	if err != nil {
		cancel()
		return ctx, cancel
	}
	context.AfterFunc(ctx, func() { _ = events.Close() })
	go func() {
		defer cancel()
		_, _ = events.Read(make([]byte, unix.SizeofInotifyEvent+unix.NAME_MAX+1))
	}()
	return ctx, cancel
}

func watchFiles(files []string) (*os.File, error) {
	inotify, err := unix.InotifyInit1(unix.IN_CLOEXEC | unix.IN_NONBLOCK)
	if err != nil {
		return nil, err
	}
	events := os.NewFile(uintptr(inotify), "inotify")
	for _, file := range files {
		// The file may be a link: its own watch sees the target change, and its folder's sees the link change.
		err = errors.Join(watchPath(inotify, filepath.Dir(file)), watchPath(inotify, file))
		if err != nil {
			return nil, errors.Join(err, events.Close())
		}
		watchFoldersAbove(inotify, file)
	}
	return events, nil
}

// watchFoldersAbove sees one of them being moved, or a link among them being replaced.
func watchFoldersAbove(inotify int, path string) {
	const replaced = unix.IN_MOVE_SELF | unix.IN_DELETE_SELF | unix.IN_DONT_FOLLOW | unix.IN_MASK_ADD
	for path != filepath.Dir(path) {
		path = filepath.Dir(path)
		_, _ = unix.InotifyAddWatch(inotify, path, replaced) // it may not be there yet, or be closed to this user
	}
}

// watchPath watches the nearest folder above a path that is not there yet.
func watchPath(inotify int, path string) error {
	_, err := unix.InotifyAddWatch(inotify, path, anyChange)
	above := filepath.Dir(path)
	if !errors.Is(err, unix.ENOENT) || above == path {
		return err
	}
	err = watchPath(inotify, above)
	_, _ = unix.InotifyAddWatch(inotify, path, anyChange) // it may have been made meanwhile
	return err
}
