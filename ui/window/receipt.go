package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"signoff/auth/state"
	"signoff/ui/words"
)

func (w *Window) receiptScreen() screen {
	receipt := *w.state.Receipt
	report := words.Tell(receipt)
	parts := []fyne.CanvasObject{header(report.Tone.Icon(), report.Title, text(words.Caveat(receipt), strong), text(report.Subtitle, soft))}
	if w.trouble != nil {
		parts = append(parts, banner(words.Bad, *w.trouble, nil))
	}
	for _, section := range report.Sections {
		lines := make([]fyne.CanvasObject, len(section.Lines))
		for i, l := range section.Lines {
			lines[i] = line(l, nil)
		}
		parts = append(parts, column(5, text(section.Title, caption), card(column(9, lines...))))
	}
	if report.Tone != words.Good {
		parts = append(parts, w.helpdesk())
	}

	out := screen{name: "receipt", body: parts}
	done := func(importance widget.Importance) *button {
		return w.verb("done", "Done", importance, state.Request{Verb: state.Dismiss})
	}
	switch next := receipt.FollowUp(); {
	case receipt.Pending:
		out.footer = append(out.footer, w.verb("retry", "Try again now", widget.HighImportance, state.Request{Verb: state.Refresh}).large())
	case next != nil:
		followUp := w.verb("follow-up", words.FollowUpLabel(receipt), widget.HighImportance, state.Request{Verb: state.SignIn, Order: next})
		out.footer = append(out.footer, followUp.large(), done(widget.LowImportance).framed())
	default:
		out.footer = append(out.footer, done(widget.MediumImportance).large())
	}
	return out
}
