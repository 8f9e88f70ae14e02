package state

import (
	"time"

	"signoff/internal/config"
)

// Event is something that the desktop reports of its person.
type Event string

// The events. `signoff event` takes all but Logoff.
const (
	Lock   Event = "lock"
	Unlock Event = "unlock"
	Sleep  Event = "sleep"
	Wake   Event = "wake"
	Logoff Event = "logoff"
)

// Countdown is a sign-out that will start unless the person comes back.
type Countdown struct {
	Trigger config.Trigger `json:"trigger"`
	At      time.Time      `json:"at"`
}

// Ending is when Signoff's session ends if nothing uses it, by this computer's clock.
type Ending struct {
	At time.Time `json:"at"`
	// Fixed means that At is the session's maximum lifespan, which nothing extends.
	Fixed bool `json:"fixed"`
	// Soon means that it is time to warn.
	Soon bool `json:"soon"`
}
