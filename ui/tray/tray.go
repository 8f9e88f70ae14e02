// Package tray is the icon, its menu and the notifications.
package tray

import (
	"context"
	"log/slog"
	"runtime/debug"
	"sync"
	"time"

	"fyne.io/systray"

	"signoff/auth/problem"
	"signoff/auth/state"
)

// quietTime is how long after a change the panel is taken to have read the new menu.
const quietTime = 5 * time.Second

// Tray shows an engine. It is a [state.Service] itself: the engine's verbs, Open and Quit.
type Tray struct {
	engine state.Service
	log    *slog.Logger
	window window
	// troubles brings failures of the tray's own actions to the menu.
	troubles chan problem.Problem
	// life ends when the tray is told to stop by the OS, and not with any one request.
	life     context.Context
	endLife  context.CancelFunc
	signOuts sync.RWMutex
}

// New shows nothing until Run.
func New(engine state.Service, log *slog.Logger) *Tray {
	t := &Tray{engine: engine, log: log, troubles: make(chan problem.Problem, 8)}
	t.life, t.endLife = context.WithCancel(context.Background())
	return t
}

// Do implements [state.Service].
func (t *Tray) Do(ctx context.Context, req state.Request, progress func(state.State)) (state.State, error) {
	switch req.Verb {
	case state.Open:
		return state.State{}, t.openWindow()
	case state.Quit:
		t.signOuts.Lock()
		defer t.signOuts.Unlock()
		t.endLife()
		return state.State{}, nil
	case state.SignOut:
		// It finishes even if whoever asked hangs up, and Quit waits for it.
		t.signOuts.RLock()
		defer t.signOuts.RUnlock()
		ctx = t.life
	}
	return t.engine.Do(ctx, req, progress)
}

// openWindow returns a failure that shows quickly. Any failure also reaches the menu.
func (t *Tray) openWindow() error {
	result := make(chan error, 1)
	go func() {
		err := <-t.window.open()
		t.report(err)
		result <- err
	}()
	select {
	case err := <-result:
		return err
	case <-time.After(2 * time.Second):
		return nil
	}
}

func (t *Tray) report(err error) {
	if err == nil || problem.Is(err, problem.Cancelled) {
		return
	}
	p := problem.From(err)
	t.log.Warn("An action failed", "problem", p.Code, "hint", p.Hint) // its message may hold a name
	select {
	case t.troubles <- p:
	default:
	}
}

// Run blocks until Quit or the end of ctx, and must be called on the main
// goroutine. With byHand it opens the window if the icon alone would not do.
func (t *Tray) Run(ctx context.Context, byHand bool) {
	defer context.AfterFunc(ctx, t.endLife)()
	defer t.endLife()
	defer t.window.close()
	panel := connectPanel()
	defer panel.close()
	if !panel.usable() {
		t.log.Info("There is no session bus, so Signoff runs without an icon. Its commands still work.")
		t.loop(panel, nil, byHand)
		return
	}
	go panel.keepRegistered(t.life)
	go panel.watchOpenings(t.life)
	new(renderer).setTitle(state.State{})
	done := make(chan struct{})
	systray.Run(func() {
		r := &renderer{click: func(req state.Request) { go t.act(req) }}
		r.draw(state.State{}, nil)
		go func() {
			defer close(done)
			defer systray.Quit()
			t.loop(panel, r, byHand)
		}()
	}, nil)
	t.endLife() // Windows ends the loop itself at logoff
	<-done
}

// loop is the one goroutine that draws. r is nil if there is no icon.
func (t *Tray) loop(panel *panel, r *renderer, byHand bool) {
	states := make(chan state.State)
	go func() {
		defer close(states)
		_, _ = t.engine.Do(t.life, state.Request{Verb: state.Watch}, func(s state.State) { states <- s })
	}()
	var current state.State
	var own problem.List
	var grow, quiet <-chan time.Time
	offers := offers{tray: t}
	if byHand { // a person should not wait for the monitor's first look
		go func() { _, _ = t.engine.Do(t.life, state.Request{Verb: state.Status}, nil) }()
	}
	for {
		var notes []note
		select {
		case s, open := <-states:
			if !open {
				return
			}
			if current.Phase == "" && byHand {
				go t.greet(s, panel)
			}
			if s.Phase != current.Phase {
				own, quiet = nil, time.After(quietTime)
			}
			notes, current = news(current, s), s
			offers.follow(s)
		case p := <-t.troubles:
			notes, own = []note{problemNote(p)}, problem.List{p}
		case <-systray.TrayOpenedCh:
			go t.lookedAt()
		case <-panel.openings:
			go t.lookedAt()
		case <-panel.arrivals:
			r.prune()
		case <-grow:
			quiet = time.After(quietTime)
		case <-quiet:
			debug.FreeOSMemory() // what a sign-in, a sign-out or a new menu has left
		}
		if r != nil && panel.usable() { // systray panics once the bus has gone
			if r.draw(current, own); r.growing {
				grow = time.After(settleTime)
			}
		}
		t.notify(notes)
	}
}

// greet opens the window on a first run, or where no panel will show the icon.
func (t *Tray) greet(s state.State, panel *panel) {
	if s.Phase == state.Unconfigured || !panel.appears(t.life, 3*time.Second) {
		_ = t.openWindow() // reported there
	}
}

// lookedAt is a person asking. No panel says when the menu closes, so it is taken to be open for a while.
func (t *Tray) lookedAt() {
	_, _ = t.engine.Do(t.life, state.Request{Verb: state.Refresh}, nil) // the State has whatever went wrong
	ctx, cancel := context.WithTimeout(t.life, 20*time.Second)
	defer cancel()
	_, _ = t.engine.Do(ctx, state.Request{Verb: state.Watch, Looking: true}, func(state.State) {})
}

func (t *Tray) act(req state.Request) {
	switch req.Verb {
	case state.Open:
		_ = t.openWindow() // reported there
	case state.Examine:
		go t.window.open() // if it cannot, the menu has the result
		fallthrough
	default:
		_, err := t.Do(t.life, req, nil)
		t.report(err)
	}
}

func (t *Tray) notify(notes []note) {
	for _, n := range notes {
		if err := n.show(); err != nil {
			t.log.Info("A notification could not be shown", "cause", err)
		}
	}
}
