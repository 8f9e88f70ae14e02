package plain

import (
	"fmt"
	"time"
)

// Count is "1 session" or "3 sessions".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Span is a length of time, rounded as a person would say it.
func Span(d time.Duration) string {
	switch minutes := int(d.Round(time.Minute).Minutes()); {
	case d < 90*time.Second:
		return Count(int(d.Round(time.Second).Seconds()), "second")
	case minutes < 120:
		return Count(minutes, "minute")
	case minutes < 48*60:
		return Count((minutes+30)/60, "hour")
	default:
		return Count((minutes+12*60)/(24*60), "day")
	}
}
