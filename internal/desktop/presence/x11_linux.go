package presence

import (
	"context"
	"io"
	"os"
	"slices"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/res"
	"github.com/jezek/xgb/screensaver"
	"github.com/jezek/xgb/xproto"
)

// display is the X server. Its end is the desktop's: some desktops log off without a signal to their programs.
type display struct {
	conn *xgb.Conn
	root xproto.Drawable
	// tellsIdle means that it has the screen saver extension.
	tellsIdle bool
	// tellsResources means that it has the X-Resource extension.
	tellsResources bool
	source         aside[time.Duration]
}

func watchDisplay(ctx context.Context, ended func()) *display {
	// Xwayland sees only its own programs' input, and comes and goes.
	if os.Getenv("DISPLAY") == "" || isWayland() {
		return nil
	}
	xgb.Logger.SetOutput(io.Discard)
	conn, err := xgb.NewConn()
	if err != nil {
		return nil
	}
	err = screensaver.Init(conn)
	d := &display{conn: conn, root: xproto.Drawable(xproto.Setup(conn).Roots[0].Root), tellsIdle: err == nil}
	err = res.Init(conn)
	d.tellsResources = err == nil
	context.AfterFunc(ctx, conn.Close)
	go func() {
		for {
			if event, err := conn.WaitForEvent(); event == nil && err == nil {
				ended()
				return
			}
		}
	}()
	return d
}

func (d *display) idle() (time.Duration, bool) {
	if d == nil || !d.tellsIdle {
		return 0, false
	}
	return d.source.ask(func() (time.Duration, bool) {
		info, err := screensaver.QueryInfo(d.conn, d.root).Reply()
		if err != nil || info == nil {
			return 0, false
		}
		return time.Duration(info.MsSinceUserInput) * time.Millisecond, true
	})
}

// isSaverSuspended reports whether a program has called XScreenSaverSuspend, as
// video players do. That shows only as a resource which the server keeps for the program.
func (d *display) isSaverSuspended() bool {
	const resourceType = "SaverSuspend"
	if d == nil || !d.tellsResources {
		return false
	}
	suspension, err := xproto.InternAtom(d.conn, false, uint16(len(resourceType)), resourceType).Reply()
	if err != nil || suspension == nil {
		return false
	}
	clients, err := res.QueryClients(d.conn).Reply()
	if err != nil || clients == nil {
		return false
	}
	// All the questions go out before the first answer is awaited, so that the tray need not wake for each program.
	var questions []res.QueryClientResourcesCookie
	for _, client := range clients.Clients {
		questions = append(questions, res.QueryClientResources(d.conn, client.ResourceBase))
	}
	return slices.ContainsFunc(questions, func(question res.QueryClientResourcesCookie) bool { return holds(question, suspension.Atom) })
}

func holds(question res.QueryClientResourcesCookie, resourceType xproto.Atom) bool {
	held, err := question.Reply()
	if err != nil || held == nil {
		return false
	}
	return slices.ContainsFunc(held.Types, func(t res.Type) bool { return t.ResourceType == resourceType })
}
