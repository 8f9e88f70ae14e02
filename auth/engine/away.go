package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"signoff/auth/leaving"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/config"
)

const (
	// hurryFor leaves time to record the result within the three seconds that a sleep or a logoff is held up.
	hurryFor  = 2500 * time.Millisecond
	holdUpFor = 2800 * time.Millisecond
)

// Senses are what a desktop can be asked, besides the events that it sends.
type Senses interface {
	Idle() (idle time.Duration, source string, err error)
	DelaySleep(on bool)
}

func (e *Engine) newGuard() *leaving.Guard {
	return leaving.New(leaving.Ties{
		Config: e.settings, Report: e.noteAway, SignOut: e.leave, Hurry: e.hurry,
		Idle: func() (time.Duration, error) {
			senses := e.senses.Load()
			if senses == nil {
				return 0, errors.New("no tray is running")
			}
			idle, _, err := (*senses).Idle()
			return idle, err
		},
	})
}

// Guard has this computer signed out when its person leaves, until ctx ends. It returns at once.
func (e *Engine) Guard(ctx context.Context, senses Senses) {
	e.senses.Store(&senses)
	e.rearm()
	go e.guard.Run(ctx)
}

// rearm follows a change of the settings.
func (e *Engine) rearm() {
	if senses := e.senses.Load(); senses != nil {
		(*senses).DelaySleep(len(e.settings().SignOutOn()) > 0)
		e.guard.Nudge()
	}
}

// settings are those in force; none without a realm.
func (e *Engine) settings() config.Config {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.site == nil {
		return config.Config{}
	}
	return e.site.cfg
}

func (e *Engine) noteAway(now leaving.Status) {
	e.update(func(s *state.State) {
		if e.away.Asleep && !now.Asleep || e.away.Locked && !now.Locked {
			e.pace.hasten()
		}
		if (now.Locked || now.Asleep) && e.site != nil {
			e.site.agent.Store(nil)
			s.Diagnosis = nil
		}
		e.away, s.Countdown = now, now.Countdown
		e.warn(s)
	})
	e.wake()
}

func (e *Engine) hear(ctx context.Context, req state.Request) (*state.Receipt, error) {
	if !slices.Contains([]state.Event{state.Lock, state.Unlock, state.Sleep, state.Wake, state.Logoff}, req.Event) {
		return nil, problem.New(problem.Usage, "The event "+string(req.Event)+" is none of lock, unlock, sleep and wake")
	}
	at, cfg, err := e.prepare(req.Overrides)
	if err != nil {
		return nil, err
	}
	e.opts.Log.Info("event", "kind", req.Event)
	before, marker := e.State(), leaving.Marker{Dir: e.opts.StateDir}
	e.guard.Hear(req.Event, before.Phase == state.SigningOut)
	if req.Event == state.Unlock {
		marker.Clear()
	}
	if req.Event == state.Wake {
		e.update(func(*state.State) { e.pace.hasten() }) // the sleep may have gone unannounced
		e.wake()
	}
	// With no tray, the command itself is all there is to see it through.
	switch countdown := e.State().Countdown; {
	case e.senses.Load() != nil:
	case countdown != nil:
		outlasted := marker.Outlasts(ctx, countdown.At)
		if e.update(func(s *state.State) { s.Countdown = nil }); outlasted {
			return e.logout(ctx, state.Order{Scope: state.Here, Trigger: countdown.Trigger}, req.Overrides)
		}
	case req.Event == state.Wake || req.Event == state.Unlock:
		if e.takeTurn(ctx) {
			_, err = e.resume(ctx, at, cfg, asked)
			e.endTurn()
		}
	}
	if receipt := e.State().Receipt; receipt != before.Receipt {
		return receipt, err
	}
	if e.State().Steps != nil && (req.Event == state.Sleep || req.Event == state.Logoff) {
		err = problem.New(problem.Pending)
	}
	return nil, err
}

func (e *Engine) leave(trigger config.Trigger) {
	end := e.beginSignOut() // now, so that a sleep in the next moment knows of it
	go func() {
		defer end()
		if _, err := e.logout(e.life, state.Order{Scope: state.Here, Trigger: trigger}, nil); err != nil {
			e.opts.Log.Warn("no sign-out", "trigger", trigger, "problem", problem.From(err).Code)
		}
	}()
}

// hurry is a sign-out by API alone. It waits for no look and no keyring, and cuts a running sign-out short.
func (e *Engine) hurry(trigger config.Trigger) <-chan struct{} {
	held, release := context.WithTimeout(context.Background(), holdUpFor)
	e.mu.Lock()
	at := e.site
	if at == nil { // the realm was unset a moment ago
		e.mu.Unlock()
		release()
		return held.Done()
	}
	cfg := at.cfg
	if e.stopSignOut(); e.signIn != nil {
		e.signIn.cancel()
	}
	e.mu.Unlock()
	end := e.beginSignOut()
	go func() {
		defer release()
		defer end()
		ctx, cancel := context.WithTimeout(context.Background(), hurryFor)
		defer cancel()
		unlock, err := e.lockSignOut(ctx, hurryFor)
		if err != nil {
			return // whoever has the lock has left a record
		}
		defer unlock()
		job := e.job(at, cfg)
		job.Hurried = true
		pending, _ := at.journal.Read()
		receipt := job.Start(ctx, pending, state.Order{Scope: state.Here, Trigger: trigger})
		e.settle(ctx, at, cfg, &receipt)
	}()
	return held.Done()
}
