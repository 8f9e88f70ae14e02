package engine

import (
	"context"
	"math/rand/v2"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/vault"
	"signoff/internal/config"
)

const (
	lookingInterval = 2 * time.Second
	maxRetryPause   = 10 * time.Minute
	// maxOutagePause is the longest that an unfinished sign-out waits for a server that is back.
	maxOutagePause = time.Minute
	// clockSlack covers the rounding of the server's times to seconds.
	clockSlack = 2 * time.Second
	// longestNap bounds a timer, which stands still while the machine sleeps. The settings are read after each.
	longestNap = 20 * time.Second
)

// pace is what the monitor remembers between looks.
type pace struct {
	// last is the wall-clock time of the last look.
	last   time.Time
	tokens *keycloak.Tokens
	// jitter scales the next wait.
	jitter float64
	// polls counts the looks in a row that the server answered.
	polls int
	// refused keeps a token that is known not to work from being sent at every poll.
	refused refusal
	// listed is the last answer, which serves again for as long as its mark holds.
	listed observation

	// pending is set while a sign-out is unfinished, and parked while only the browser's part is left,
	// for the person's return. outages counts its attempts that met one, and fruitless those that got
	// further, and so may have opened a tab or a prompt.
	pending, parked    bool
	outages, fruitless int
}

type refusal struct {
	token string
	why   error
}

// looked sets the next wait. Desktops that start together, or that one outage has
// held up together, each take a random place in the interval, and keep drifting.
func (p *pace) looked(t *keycloak.Tokens, answered bool) {
	p.last, p.tokens, p.jitter = time.Now().Round(0), t, 0.9+rand.Float64()/5
	if p.polls++; !answered {
		p.polls, p.jitter = 0, 0.5+rand.Float64()
	} else if p.polls == 1 {
		p.jitter = 0.1 + rand.Float64()
	}
}

// hasten makes the next look due.
func (p *pace) hasten() { p.last, p.parked, p.outages, p.fruitless = time.Time{}, false, 0, 0 }

// interval is poll_interval, or less if the token would run out between two polls unseen.
func interval(cfg config.Config, t *keycloak.Tokens) time.Duration {
	if t == nil {
		return cfg.PollInterval
	}
	return min(cfg.PollInterval, max(time.Second, t.Life()/6))
}

// shouldFollow reports whether to renew because another app has just used the
// session. That adds at most one poll to its life. It waits until a quarter of
// the token's own life is gone, which also tells that use from our own renewal.
func shouldFollow(t *keycloak.Tokens, lastActive, now time.Time, poll time.Duration) bool {
	return lastActive.Sub(t.Issued) >= max(t.Life()/4, time.Second) && now.Sub(lastActive) <= poll+poll/10+clockSlack
}

// retryPause doubles from a second with each outage, and grows faster after attempts that a person may have seen.
func (p *pace) retryPause(poll time.Duration) time.Duration {
	if p.fruitless > 0 {
		return min(min(poll, longestNap)<<min(2*p.fruitless, 16), maxRetryPause)
	}
	return min(time.Second<<min(p.outages, 16), max(poll, 8*time.Second), maxOutagePause)
}

// untilLook is the time to the next look; not positive if that is due.
func (e *Engine) untilLook() time.Duration {
	e.mu.Lock()
	defer e.mu.Unlock()
	p, now := &e.pace, time.Now()
	if p.last.After(now) { // the clock went back
		p.last = time.Time{}
	}
	if e.site == nil { // only a file is read
		return p.last.Add(lookingInterval).Sub(now)
	}
	wait := interval(e.site.cfg, p.tokens)
	if p.pending {
		wait = p.retryPause(wait)
	}
	wait = time.Duration(float64(wait) * p.jitter)
	for _, looking := range e.watchers {
		if looking && !p.pending {
			wait = min(wait, lookingInterval)
		}
	}
	if away := e.away.Locked || e.away.Asleep; away && e.state.Phase != "" && (!p.pending || p.parked) {
		return longestNap
	}
	return max(p.last.Add(wait).Sub(now), e.site.realm.NotBefore().Sub(now))
}

// Monitor polls, and resumes a pending sign-out, until ctx ends.
func (e *Engine) Monitor(ctx context.Context) {
	e.stagger(ctx)
	for ctx.Err() == nil {
		if wait := e.untilLook(); wait > 0 {
			select {
			case <-time.After(min(wait, longestNap)):
				if wait >= longestNap {
					_, _, _ = e.prepare(nil) // the State has whatever is wrong with them
				}
			case <-e.nudge:
			case <-ctx.Done():
			}
			continue
		}
		began := time.Now().Round(0)
		if at, cfg, err := e.prepare(nil); err == nil {
			_ = e.look(ctx, at, cfg, watching) // fails only when ctx has ended
		}
		e.mu.Lock()
		if e.pace.last.Before(began) { // it came to nothing
			e.pace.looked(e.pace.tokens, false)
		}
		e.mu.Unlock()
	}
}

// stagger puts the first look off by up to a sixth of the interval, if it would make a request and no sign-out waits for it.
func (e *Engine) stagger(ctx context.Context) {
	at, _, err := e.prepare(nil)
	if err != nil || at.journal.Pending() {
		return
	}
	if t, _ := at.vault.Get(ctx, vault.Own); t != nil && at.realm.Now().Before(t.Expires) {
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.pace.last.IsZero() {
			e.pace.last, e.pace.tokens, e.pace.jitter = time.Now().Round(0), t, rand.Float64()/6
		}
	}
}
