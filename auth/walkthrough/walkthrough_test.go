package walkthrough

import (
	"testing"
	"time"

	"signoff/auth/state"
)

func TestAReceiptCountsFromTheSecondInWhichTheSessionWasFoundOver(t *testing.T) {
	second := time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)
	for receiptAt, want := range map[time.Time]state.Verdict{second: state.Clear, second.Add(-time.Second): state.Found} {
		d := &state.Diagnosis{At: second.Add(time.Minute), Browser: state.BrowserOut}
		Conclude(d, History{
			Receipt: &state.Receipt{At: receiptAt, Scope: state.Here, Browser: state.BrowserOut},
			EndedAt: second.Add(400 * time.Millisecond),
			Ended:   state.Session{ID: "s", Apps: []state.App{{ClientID: "dashboard"}}},
		}, nil)
		if got := d.Findings[2]; got.Cause != state.AppCookie || got.Verdict != want {
			t.Errorf("with a receipt of %s: %+v, want %s", receiptAt, got, want)
		}
	}
}
