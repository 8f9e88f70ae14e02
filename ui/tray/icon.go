package tray

import (
	"sync/atomic"
	"time"

	"fyne.io/systray"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/desktop"
)

// stillTime is how long the menu must stand for a panel to have read all of it.
const stillTime = 2 * time.Second

// view is what the icon and its menu should show.
type view struct {
	state state.State
	// troubles are failures of the tray's own actions.
	troubles problem.List
}

// icon draws in goroutines of its own. Any call to systray may block for ever, so nothing waits for one without a limit.
type icon struct {
	tray *Tray
	// views holds the latest view that has not been drawn.
	views chan view
	// started is closed once the icon has been drawn, or is known to have no place.
	started chan struct{}
	// panel is nil until it has been looked for.
	panel atomic.Pointer[panel]
	// runSystray is systray.Run, unless the OS needs more.
	runSystray func(onReady, onExit func())
}

func newIcon(t *Tray) *icon {
	return &icon{tray: t, views: make(chan view, 1), started: make(chan struct{}), runSystray: systray.Run}
}

// show never blocks. Only one goroutine may call it.
func (i *icon) show(v view) {
	select {
	case <-i.views:
	default:
	}
	i.views <- v
}

// appears reports whether a panel shows the icon, now or in a moment.
func (i *icon) appears() bool {
	panel := i.panel.Load()
	return panel != nil && panel.appears(i.tray.life, appearTime)
}

// run is systray's loop. It returns if there is no place for an icon, or when systray ends.
func (i *icon) run() {
	t := i.tray
	panel := connectPanel()
	i.panel.Store(panel)
	if !panel.usable() {
		t.log.Info("There is no session bus, so Signoff runs without an icon. Its commands still work.")
		close(i.started)
		return
	}
	go t.contain("panel", func() { panel.keepRegistered(t.life) })
	go t.contain("panel", panel.watchOpenings)

	r := newRenderer(func(req state.Request) { go t.act(req) })
	r.setTitle(state.State{})
	i.runSystray(func() {
		i.draw(r, view{})
		go panel.onClickWithoutMenu(t.life, func() { go t.act(state.Request{Verb: state.Open}) })
		close(i.started)
		go i.keepDrawn(r, panel)
		go i.hearOpenings()
	}, nil)
}

// hearOpenings does nothing else, since systray drops an opening that nobody is waiting for.
func (i *icon) hearOpenings() {
	for {
		select {
		case <-i.tray.life.Done():
			return
		case <-systray.TrayOpenedCh:
			go i.tray.lookedAt()
		}
	}
}

// keepDrawn is the one goroutine that draws, once the icon has started.
func (i *icon) keepDrawn(r *renderer, panel *panel) {
	t := i.tray
	var current view
	var grow, still, quiet <-chan time.Time
	for {
		select {
		case <-t.life.Done():
			return
		case current = <-i.views:
		case <-panel.openings:
			go t.lookedAt()
		case <-panel.arrivals:
			t.contain("icon", r.prune)
		case <-grow:
			quiet = time.After(quietTime)
		case <-still:
			t.contain("icon", r.repeatNames)
			r.forgetIcon()
		case <-quiet:
			desktop.GiveMemoryBack() // what a new menu has left
		}
		if !panel.usable() {
			return
		}
		i.draw(r, current)
		if r.growing {
			grow = time.After(settleTime)
		}
		if len(r.renamed) > 0 {
			still = time.After(stillTime)
		}
	}
}

func (i *icon) draw(r *renderer, v view) {
	i.tray.contain("icon", func() { r.draw(v.state, v.troubles) })
}
