package tray

import (
	"fmt"
	"slices"
	"strings"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/plain"
	"signoff/ui/words"
)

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
	top.children = append(top.children, helpdeskItem(s), action(len(s.Notices) > 0 && s.Receipt == nil && s.Diagnosis == nil, "Got it", state.Request{Verb: state.Dismiss}))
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
	top.children = append(top.children, helpdeskItem(s), action(!s.Receipt.Pending && s.Diagnosis == nil, "Put the receipt away", state.Request{Verb: state.Dismiss}))
	return top
}

// diagnosisItem is the whole walkthrough, for where the window cannot open or be read out.
func diagnosisItem(s state.State) item {
	if s.Diagnosis == nil {
		return item{}
	}
	conclusion := words.Conclusion(*s.Diagnosis)
	top := item{label: "Walkthrough: " + conclusion.Text, children: paragraph(conclusion.Detail)}
	for i, l := range words.Explain(*s.Diagnosis) {
		step := item{label: plain.Short(fmt.Sprintf("%d. %s", i+1, l.Check), labelWidth), children: slices.Concat(paragraph(l.Found), paragraph(l.Do), paragraph(l.Again))}
		if l.Fix != nil {
			step.key = string(l.Fix.Scope)
			step.children = append(step.children, action(true, l.FixLabel, state.Request{Verb: state.SignOut, Order: l.Fix}))
		}
		top.children = append(top.children, step)
	}
	top.children = append(top.children, helpdeskItem(s), action(true, "Put the walkthrough away", state.Request{Verb: state.Dismiss}))
	return top
}

func helpdeskItem(s state.State) item {
	if s.Helpdesk == "" {
		return item{}
	}
	return text("Helpdesk: " + s.Helpdesk)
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
