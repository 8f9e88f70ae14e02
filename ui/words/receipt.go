package words

import (
	"slices"

	"signoff/auth/problem"
	"signoff/auth/state"
)

// Tone is how a line should strike the reader.
type Tone string

// Each has a shape of its own on every surface, not only a colour.
const (
	Good    Tone = "good"
	Neutral Tone = "neutral"
	Caution Tone = "caution"
	Bad     Tone = "bad"
)

// Line is one observation, with what the person can do about it.
type Line struct {
	Tone         Tone
	Text, Detail string
}

// Section is a group of lines.
type Section struct {
	Title string
	Lines []Line
}

// Attention is the title of the section with what is left to the person.
const Attention = "Needs your attention"

// Report is a receipt in words, with what needs the person first.
type Report struct {
	Tone            Tone
	Title, Subtitle string
	Sections        []Section
}

// Verdict says "signed out" only of a confirmed sign-out.
func Verdict(r state.Receipt) string {
	switch {
	case r.Pending:
		return "Sign-out not finished"
	case r.FoundNobody():
		return "Nobody was signed in to this browser"
	case r.Result != state.Confirmed:
		return "Sign-out not confirmed"
	case r.Scope == state.OneSession:
		return "Session ended"
	case r.Scope == state.Here && r.Browser != state.BrowserOut:
		return "Signoff's sessions ended"
	case r.Scope == state.Here:
		return "Signed out of this computer"
	}
	return "Signed out of Keycloak everywhere"
}

// Caveat is the one thing that must go wherever the Verdict goes; empty if nothing is left.
func Caveat(r state.Receipt) string {
	var remain []string
	for _, app := range r.Apps {
		if app.Outcome == state.MayRemain {
			remain = append(remain, app.Name)
		}
	}
	for _, upstream := range r.Upstreams {
		if upstream.Outcome == state.MayRemain {
			remain = append(remain, upstream.Name)
		}
	}
	switch {
	case r.Result != state.Confirmed && r.ByHelpdesk:
		return "They may still be signed in"
	case r.Result != state.Confirmed && !r.FoundNobody():
		return "You may still be signed in"
	case len(remain) > 0:
		return List(remain, 3) + " may still be signed in"
	case r.Problems.Has(problem.LogoutPageStalled):
		return "An app or an upstream provider may still be signed in"
	case len(r.Offered) > 0:
		return Count(len(r.Offered), "look-alike session") + " left open"
	case r.ByHelpdesk:
		return "Their browsers were not checked"
	case r.Browser == state.BrowserNotChecked && r.Scope != state.OneSession:
		return "The browser was not checked"
	}
	return ""
}

// ToneOf is Good only if nothing at all is known to be left.
func ToneOf(r state.Receipt) Tone {
	switch {
	case r.Result != state.Confirmed && !r.FoundNobody():
		return Bad
	case Caveat(r) != "":
		return Caution
	case r.FoundNobody():
		return Neutral
	}
	return Good
}

// FollowUpLabel names the action behind [state.Receipt.FollowUp].
func FollowUpLabel(r state.Receipt) string {
	if r.Result == state.Confirmed {
		return "Sign in to end " + Count(len(r.Offered), "look-alike session")
	}
	return "Sign in to finish"
}

// Tell puts a receipt into words.
func Tell(r state.Receipt) Report {
	report := Report{Tone: ToneOf(r), Title: Verdict(r), Subtitle: Clock(r.At)}
	if r.Trigger != "" {
		report.Subtitle += " · " + occasions[r.Trigger]
	}
	if r.User.Named() != nil {
		report.Subtitle = Person(*r.User) + " · " + report.Subtitle
	}
	var lines []Line
	for _, p := range r.Problems {
		if r.FoundNobody() && p.Code == problem.NobodyFound {
			continue
		}
		tone := Caution
		if r.Result != state.Confirmed && p.Code != problem.SomeoneElse && p.Code != problem.NeedsTheirBrowser {
			tone = Bad
		}
		lines = append(lines, Line{tone, p.Message, Hint(p)})
	}
	for _, s := range r.Offered {
		if r.Anonymous {
			lines = append(lines, Line{Caution, Count(len(r.Offered), "look-alike session") + " left signed in.",
				"Same address and system: another browser here, or another computer nearby."})
			break
		}
		lines = append(lines, Line{Caution, Place(s) + " was left signed in.",
			"It has this computer's address and system: another browser here, or another computer nearby. " + Times(s) + "."})
	}
	apps := appLines(r)
	done := slices.DeleteFunc(slices.Clone(apps), func(l Line) bool { return l.Tone == Caution })
	lines = append(lines, slices.DeleteFunc(apps, func(l Line) bool { return l.Tone != Caution })...)
	for _, section := range []Section{
		{Attention, lines}, {"Sessions", sessionLines(r)}, {"Apps", done}, {"Offline access", offlineLines(r)},
	} {
		if len(section.Lines) > 0 {
			report.Sections = append(report.Sections, section)
		}
	}
	return report
}

// manySessions is where a line for each ended session would bury the rest.
const manySessions = 8

func sessionLines(r state.Receipt) []Line {
	var left, ended []Line
	for _, s := range r.Sessions {
		switch s.Outcome {
		case state.Ended:
			ended = append(ended, Line{Good, Place(s.Session) + ": ended", ""})
		case state.Alive:
			left = append(left, Line{Bad, Place(s.Session) + ": still signed in", ""})
		default:
			left = append(left, Line{Bad, Place(s.Session) + ": not seen to end", ""})
		}
	}
	if r.Anonymous && len(left) > 0 {
		left = []Line{{Bad, Count(len(left), "session") + " not seen to end", ""}}
	}
	if len(ended) > manySessions || r.Anonymous && len(ended) > 0 {
		ended = []Line{{Good, Count(len(ended), "session") + " ended", ""}}
	}
	lines := slices.Concat(left, ended)
	switch {
	case r.Browser == state.BrowserOut:
		return append(lines, Line{Good, "Checked: this browser has no Keycloak session", ""})
	case r.Browser == state.BrowserIn && r.Result == state.Confirmed:
		return append(lines, Line{Neutral, "This browser is signed in with another session, which was left alone", ""})
	case r.Browser == state.BrowserIn:
		return append(lines, Line{Bad, "This browser is still signed in", ""})
	case r.ByHelpdesk && len(lines) == 0:
		return []Line{{Neutral, "They had no session", ""}}
	case r.Scope != state.OneSession && !r.ByHelpdesk:
		return append(lines, Line{Neutral, "This browser was not checked", ""})
	}
	return lines
}

func appLines(r state.Receipt) (lines []Line) {
	for _, app := range r.Apps {
		switch app.Outcome {
		case state.AppOut:
			lines = append(lines, Line{Good, app.Name + "'s sign-out page was visited", ""})
		case state.Told:
			lines = append(lines, Line{Good, "Keycloak was asked to tell " + app.Name, ""})
		default:
			lines = append(lines, Line{Caution, app.Name + " may still be signed in.", why(r, app)})
		}
	}
	for _, upstream := range r.Upstreams {
		if upstream.Outcome == state.Asked {
			lines = append(lines, Line{Neutral, "Keycloak was asked to pass this browser's sign-out on to " + upstream.Name,
				"Signoff cannot see whether it did. Other devices stay signed in there."})
		}
	}
	return lines
}

func why(r state.Receipt, app state.AppResult) string {
	const yourself = " Open it and sign out there."
	switch {
	case !r.ByHelpdesk || app.Reason == state.SessionLeft:
	case app.Reason == state.NoChannel:
		return "It may keep a login of its own. Have them open it and sign out there."
	default:
		return "Only their own browser can reach it."
	}
	switch app.Reason {
	case state.OtherDevice:
		var places []string
		for _, s := range r.Sessions {
			if slices.Contains(app.OpenIn, s.ID) {
				places = append(places, Place(s.Session))
			}
		}
		if r.Anonymous {
			places = []string{Count(len(app.OpenIn), "other session")}
		}
		return "It is signed out only through the browser that has it open, and was not told in " + List(places, 3) + ". Sign out of it there."
	case state.NoReturn:
		return "The browser went to its sign-out page and did not come back." + yourself
	case state.NotVisited:
		return "Its sign-out page was not visited." + yourself
	case state.NotTold:
		return "Signoff did not see Keycloak get the chance to tell it." + yourself
	case state.Detour:
		return "Keycloak can skip it when the sign-out also passes through a SAML app or another provider." + yourself
	case state.SessionLeft:
		return "A session that lets it in was not seen to end."
	}
	return "It may keep a login of its own." + yourself
}

func offlineLines(r state.Receipt) (lines []Line) {
	for _, app := range r.OfflineApps {
		switch app.Outcome {
		case state.Revoked:
			lines = append(lines, Line{Good, app.Name + ": revoked", ""})
		case state.Kept:
			lines = append(lines, Line{Neutral, app.Name + ": kept", ""})
		default:
			lines = append(lines, Line{Bad, app.Name + ": may remain", ""})
		}
	}
	return lines
}
