package presence

import (
	"context"
	"io"
	"os"
	"sync"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/screensaver"
	"github.com/jezek/xgb/xproto"
)

// display is the X server. Its end is the desktop's: some desktops log off without a signal to their programs.
type display struct {
	conn *xgb.Conn
	root xproto.Drawable

	mu sync.Mutex
	// open means that it can be asked for the idle time.
	open bool
}

func watchDisplay(ctx context.Context, ended func()) *display {
	// Xwayland sees only its own programs' input, and comes and goes.
	if os.Getenv("DISPLAY") == "" || os.Getenv("WAYLAND_DISPLAY") != "" || os.Getenv("XDG_SESSION_TYPE") == "wayland" {
		return nil
	}
	xgb.Logger.SetOutput(io.Discard)
	conn, err := xgb.NewConn()
	if err != nil {
		return nil
	}
	d := &display{conn: conn, root: xproto.Drawable(xproto.Setup(conn).Roots[0].Root), open: screensaver.Init(conn) == nil}
	shut := func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.open = false
		conn.Close()
	}
	context.AfterFunc(ctx, shut)
	go func() {
		for {
			if event, err := conn.WaitForEvent(); event == nil && err == nil {
				ended()
				shut()
				return
			}
		}
	}()
	return d
}

func (d *display) idle() (time.Duration, bool) {
	if d == nil {
		return 0, false
	}
	// Asked on the side, since the server answers nobody while one program has grabbed it.
	answer := make(chan *screensaver.QueryInfoReply, 1)
	if !d.mu.TryLock() {
		return 0, false
	}
	go func() {
		var info *screensaver.QueryInfoReply
		if d.open {
			info, _ = screensaver.QueryInfo(d.conn, d.root).Reply()
		}
		d.mu.Unlock()
		answer <- info
	}()
	select {
	case info := <-answer:
		if info != nil {
			return time.Duration(info.MsSinceUserInput) * time.Millisecond, true
		}
	case <-time.After(callTimeout):
	}
	return 0, false
}
