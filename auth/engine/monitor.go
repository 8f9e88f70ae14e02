package engine

import (
	"context"
	"math/rand/v2"
	"time"

	"signoff/auth/keycloak"
	"signoff/internal/config"
)

const (
	lookingInterval = 2 * time.Second
	maxRetryPause   = 10 * time.Minute
	// clockSlack covers the rounding of the server's times to seconds.
	clockSlack = 2 * time.Second
	// longestNap bounds a timer, which stands still while the machine sleeps.
	longestNap = 15 * time.Second
)

// pace is what the monitor remembers between looks.
type pace struct {
	// last is the wall-clock time of the last look.
	last   time.Time
	tokens *keycloak.Tokens
	jitter float64
	// refused keeps a token that is known not to work from being sent at every poll.
	refused refusal
	// pending is set while a sign-out is unfinished. fruitless counts its
	// attempts that got past an outage, and so may have opened a tab or a prompt.
	pending   bool
	fruitless int
}

type refusal struct {
	token string
	why   error
}

func (p *pace) looked(t *keycloak.Tokens) {
	p.last, p.tokens, p.jitter = time.Now().Round(0), t, 0.9+rand.Float64()/5
}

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

func (e *Engine) nextLook() time.Time {
	e.mu.Lock()
	defer e.mu.Unlock()
	wait := lookingInterval // with no realm, only a file is read
	if e.site != nil {
		wait = time.Duration(float64(interval(e.site.cfg, e.pace.tokens)) * e.pace.jitter)
	}
	if e.pace.pending {
		return e.pace.last.Add(min(min(wait, longestNap)<<min(2*e.pace.fruitless, 16), maxRetryPause))
	}
	for _, looking := range e.watchers {
		if looking {
			wait = min(wait, lookingInterval)
		}
	}
	return e.pace.last.Add(wait)
}

// Monitor polls, and resumes a pending sign-out, until ctx ends.
func (e *Engine) Monitor(ctx context.Context) {
	for ctx.Err() == nil {
		if wait := time.Until(e.nextLook()); wait > 0 && !e.clockWentBack() {
			select {
			case <-time.After(min(wait, longestNap)):
			case <-e.nudge:
			case <-ctx.Done():
			}
			continue
		}
		at, cfg, err := e.prepare(nil)
		if err == nil {
			_ = e.look(ctx, at, cfg, watching) // fails only when ctx has ended
		}
		e.mu.Lock()
		e.pace.looked(e.pace.tokens)
		e.mu.Unlock()
	}
}

func (e *Engine) clockWentBack() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.pace.last.After(time.Now())
}
