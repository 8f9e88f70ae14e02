package tray

import (
	"time"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/desktop"
)

const (
	// quietTime is how long after a change the panel is taken to have read the new menu.
	quietTime = 5 * time.Second
	// appearTime is how long an icon or a panel is given to appear.
	appearTime = 3 * time.Second
)

// follow turns each State into a view for the icon and into notifications, until the tray's life ends.
func (t *Tray) follow(icon *icon, byHand bool) {
	if byHand { // a person should not wait for the monitor's first look
		go func() { _, _ = t.engine.Do(t.life, state.Request{Verb: state.Status}, nil) }()
	}
	states := t.watch()
	await(icon.started, appearTime) // on Windows a notification comes from the icon

	var current view
	var quiet <-chan time.Time
	var verdict verdict
	offers := offers{tray: t}
	for {
		select {
		case s, open := <-states:
			if !open {
				return
			}
			t.speak(s.Settings)
			old := current.state
			if old.Phase == "" && byHand {
				go t.greet(s, icon)
			}
			if s.Phase != old.Phase {
				current.troubles = nil
				quiet = time.After(quietTime)
			}
			current.state = s
			icon.show(current)
			t.contain("notifications", func() {
				offers.follow(s)
				if old.User == nil && s.User != nil {
					verdict.withdraw()
				}
				t.tell(news(old, s), &verdict)
			})
		case p := <-t.troubles:
			current.troubles = problem.List{p}
			icon.show(current)
			t.contain("notifications", func() { t.notify(problemNote(p)) })
		case <-quiet:
			desktop.GiveMemoryBack() // what a sign-in or a sign-out has left
		}
	}
}

// watch gives the engine's states, and is closed after the last.
func (t *Tray) watch() <-chan state.State {
	states := make(chan state.State)
	go func() {
		defer close(states)
		_, _ = t.engine.Do(t.life, state.Request{Verb: state.Watch}, func(s state.State) { states <- s })
	}()
	return states
}

// greet opens the window on a first run, or where no panel will show the icon.
func (t *Tray) greet(s state.State, icon *icon) {
	if s.Phase == state.Unconfigured || !icon.appears() {
		_ = t.openWindow() // reported there
	}
}

func (t *Tray) notify(notes ...note) {
	for _, n := range notes {
		if err := n.show(); err != nil {
			t.log.Info("A notification could not be shown", "cause", err)
		}
	}
}

// tell shows the notes, and keeps hold of one that says "Signed out".
func (t *Tray) tell(notes []note, verdict *verdict) {
	for _, n := range notes {
		if !n.signedOut {
			t.notify(n)
			continue
		}
		if err := verdict.show(n); err != nil {
			t.log.Info("A notification could not be shown", "cause", err)
		}
	}
}
