package tray

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/plain"
	"signoff/ui/words"
)

// item is a menu entry. One with no label is hidden.
type item struct {
	label    string
	request  *state.Request
	children []item
	// key says what the children are about. When it changes they are made anew,
	// so that a click on its way to an old one cannot land on another session.
	key       string
	separator bool
}

const (
	// topSessions are in the menu itself, and the rest in groups below it.
	topSessions = 6
	groupSize   = 20
	labelWidth  = 72
)

// text opens the window when it is clicked. A disabled entry would be hard to
// read, and out of reach of the arrow keys and so of a screen reader.
func text(label string) item {
	return action(label != "", plain.Short(label, labelWidth), state.Request{Verb: state.Open})
}

func action(shown bool, label string, req state.Request) item {
	if !shown {
		return item{}
	}
	return item{label: label, request: &req}
}

// paragraph breaks a sentence into entries, since a menu does not wrap.
func paragraph(s string) (items []item) {
	line := ""
	for word := range strings.FieldsSeq(s) {
		if line != "" && len([]rune(line+word)) >= labelWidth {
			items, line = append(items, text(line)), ""
		}
		line += word + " "
	}
	if line != "" {
		items = append(items, text(line))
	}
	return items
}

// menuFor always returns the same number of entries, each for the same purpose.
// They are then changed in place: a menu that is rebuilt drops clicks. Nothing
// above the two sign-outs comes and goes, so they never move under the pointer.
func menuFor(s state.State, own problem.List) []item {
	ready := s.Phase != state.Unconfigured
	idle := s.Steps == nil
	summary := cmp.Or(words.Summary(s), "Open the window for details")
	for _, step := range s.Steps {
		if step.Status == state.Running {
			summary = words.Step(step.ID) + "…"
		}
	}
	var followUp item
	if s.Receipt != nil && s.Receipt.FollowUp() != nil {
		followUp = action(idle && !s.SigningIn, words.FollowUpLabel(*s.Receipt), state.Request{Verb: state.SignIn, Order: s.Receipt.FollowUp()})
	}
	return slices.Concat([]item{
		text(words.Headline(s)), text(summary),
		{separator: true},
		action(ready, words.SignOutLabel(s), words.Order(s, state.Everywhere)),
		action(ready, words.HereLabel, words.Order(s, state.Here)),
		followUp,
		{separator: true},
		text(cmp.Or(countdown(s), words.TimeLeft(s))),
		action(words.CanStay(s), words.StayLabel, state.Request{Verb: state.Stay}),
		linkItem(s), receiptItem(s), problemsItem(s, own),
	}, sessionItems(s), []item{
		offlineItem(s),
		action(true, "Refresh", state.Request{Verb: state.Refresh}),
		{separator: true}, // no group is ever empty, since Windows would show two lines in a row
		signInItem(s, ready && idle && !s.SigningIn),
		action(s.SigningIn, "Cancel sign-in", state.Request{Verb: state.CancelSignIn}),
		action(true, "Open Signoff", state.Request{Verb: state.Open}),
		action(true, "Quit", state.Request{Verb: state.Quit}),
	})
}

func countdown(s state.State) string {
	if s.Countdown == nil {
		return ""
	}
	return words.Warning(s).Text
}

func signInItem(s state.State, shown bool) item {
	if s.Phase == state.SignedIn {
		return action(shown, "Sign in again", state.Request{Verb: state.SignIn, Fresh: true})
	}
	return action(shown, "Sign in", state.Request{Verb: state.SignIn})
}

func linkItem(s state.State) item {
	if s.Link == "" {
		return item{}
	}
	return item{label: "If the browser did not open", key: s.Link, children: []item{text("Open this address in it:"), text(s.Link)}}
}

func problemsItem(s state.State, own problem.List) item {
	all := slices.Concat(own, s.Warnings, s.Notices)
	if s.Receipt == nil || !s.Receipt.Pending { // else the receipt has them
		all = slices.Concat(s.Problems, all)
	}
	if len(all) == 0 {
		return item{}
	}
	top := item{label: plain.Short(all[0].Message, labelWidth)}
	if all[0].Code == problem.ShortToken {
		top.label = "Tip: keep this list live"
	}
	for _, p := range all {
		top.children = slices.Concat(top.children, paragraph(p.Message), paragraph(words.Hint(p)))
	}
	if s.Helpdesk != "" {
		top.children = append(top.children, text("Helpdesk: "+s.Helpdesk))
	}
	top.children = append(top.children, action(len(s.Notices) > 0 && s.Receipt == nil, "Got it", state.Request{Verb: state.Dismiss}))
	return top
}

func receiptItem(s state.State) item {
	if s.Receipt == nil {
		return item{}
	}
	report := words.Tell(*s.Receipt)
	top := item{label: "Receipt", children: []item{text(report.Title), text(report.Subtitle)}}
	for _, section := range report.Sections {
		group := item{label: section.Title}
		for _, line := range section.Lines {
			group.children = slices.Concat(group.children, paragraph(line.Text), paragraph(line.Detail))
		}
		if section.Title == words.Attention { // not behind one more arrow
			top.children = append(top.children, group.children...)
		} else {
			top.children = append(top.children, group)
		}
	}
	if s.Helpdesk != "" {
		top.children = append(top.children, text("Helpdesk: "+s.Helpdesk))
	}
	top.children = append(top.children, action(!s.Receipt.Pending, "Put the receipt away", state.Request{Verb: state.Dismiss}))
	return top
}

func sessionItems(s state.State) []item {
	items := make([]item, topSessions+1)
	for i, session := range s.Sessions[:min(topSessions, len(s.Sessions))] {
		items[i] = sessionItem(session)
	}
	if len(s.Sessions) <= topSessions {
		return items
	}
	more, first := item{label: words.Count(len(s.Sessions)-topSessions, "more session")}, topSessions+1
	for chunk := range slices.Chunk(s.Sessions[topSessions:], groupSize) {
		group := item{label: fmt.Sprintf("Sessions %d to %d", first, first+len(chunk)-1)}
		for _, session := range chunk {
			group.children = append(group.children, sessionItem(session))
		}
		more.children, first = append(more.children, group), first+len(chunk)
	}
	if len(more.children) == 1 {
		more.children = more.children[0].children
	}
	items[topSessions] = more
	return items
}

func sessionItem(s state.Session) item {
	label := words.Device(s)
	if s.Current {
		label = words.Place(s)
	}
	apps := words.Names(s.Apps)
	if len(apps) > 0 {
		label += ": " + words.List(apps, 3)
	}
	top := item{label: plain.Short(label, labelWidth), key: s.ID, children: []item{text("Address " + s.IP), text(words.Times(s))}}
	if len(apps) > 0 {
		top.children = append(top.children, paragraph("Apps: "+strings.Join(apps, ", "))...)
	}
	top.children = append(top.children, action(true, "End this session", words.End(s.ID)))
	return top
}

func offlineItem(s state.State) item {
	if len(s.OfflineApps) == 0 {
		return item{}
	}
	top := item{label: "Offline access: " + plain.Short(words.List(words.Names(s.OfflineApps), 3), labelWidth-16)}
	for _, app := range s.OfflineApps {
		top.children = append(top.children, text(app.Name))
	}
	return top
}
