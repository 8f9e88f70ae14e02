package engine

import (
	"context"
	"time"

	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/internal/config"
)

// longestWarning is how early a session's end is announced. A short session gets a third of its time, which is two polls.
const longestWarning = 5 * time.Minute

// ending works out when the tokens' session ends. The session's own "expires" is only its
// maximum lifespan; the refresh token's life is all that a user learns of the idle timeout.
func ending(t *keycloak.Tokens, sessions []state.Session, serverNow time.Time) *state.Ending {
	idle, end := t.RefreshExpires.Sub(t.Issued), &state.Ending{At: t.RefreshExpires}
	for _, s := range sessions {
		if s.ID != t.SessionID {
			continue
		}
		if s.LastActive.After(t.Issued) {
			end.At = s.LastActive.Add(idle)
		}
		if end.Fixed = s.Expires.After(t.Issued) && end.At.Add(clockSlack).After(s.Expires); end.Fixed {
			end.At = s.Expires
		}
	}
	end.Soon = end.At.Sub(serverNow) <= min(longestWarning, idle/3)
	end.At = end.At.Add(-t.Skew).Truncate(time.Second)
	return end
}

// stay is the one renewal that is made for its own sake.
func (e *Engine) stay(ctx context.Context, overrides *config.Overrides) error {
	at, cfg, err := e.prepare(overrides)
	if err != nil {
		return err
	}
	idled := e.State().Countdown != nil
	if e.guard.Present(); idled && at.vault.Held(vault.Own) == nil {
		return nil
	}
	if err := e.look(ctx, at, cfg, staying); err != nil {
		return err
	}
	if s := e.State(); s.Phase != state.SignedIn {
		return s.Problems.With(problem.New(problem.NotSignedIn))[0]
	}
	return nil
}
