package tray

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/config"
	"signoff/internal/lang"
	"signoff/internal/lang/pseudo"
)

// The samples' names are in Greek, so that any Latin word on screen is one of Signoff's.
var (
	sampleUser  = &state.User{ID: "1", Name: "Αλίκη", Username: "αλ"}
	sampleApps  = []state.App{{Name: "Άλφα"}, {Name: "Βήτα"}, {Name: "Γάμμα"}, {Name: "Δέλτα"}}
	samplePhone = state.Session{ID: "2", IP: "192.0.2.1", OS: "Ζήτα", Browser: "Ήτα", Apps: sampleApps}
)

var sampleCodes = []problem.Code{problem.Interrupted, problem.SessionOver, problem.NobodyFound, problem.NoKeyring, problem.NoWindow}

func sampleProblem(code problem.Code) problem.Problem {
	all := problem.All()
	row := all[slices.IndexFunc(all, func(p problem.Problem) bool { return p.Code == code })]
	details := len(lang.Arguments(row.Message))
	return problem.New(code, slices.Repeat([]any{"7"}, details)...)
}

// sampleStates has every row of the menu and every notification.
func sampleStates() []state.State {
	now := time.Now()
	listed := state.State{Phase: state.SignedIn, User: sampleUser, ListedAt: now, CheckedAt: now, Helpdesk: "4242", OfflineApps: sampleApps}
	listed.Sessions = append([]state.Session{{ID: "3", Current: true}}, slices.Repeat([]state.Session{samplePhone}, 50)...)
	var states []state.State
	add := func(change func(*state.State)) {
		for _, shared := range []bool{false, true} {
			s := listed
			s.Shared = shared
			change(&s)
			states = append(states, s)
		}
	}
	for _, phase := range []state.Phase{"", state.Unconfigured, state.NotConnected, state.SignedIn, state.Lapsed, state.Unreachable, state.SigningOut, state.SignedOut} {
		states = append(states, state.State{Phase: phase})
		add(func(s *state.State) { s.Phase = phase })
	}
	for _, code := range sampleCodes {
		list := problem.List{sampleProblem(code)}
		add(func(s *state.State) { s.Problems, s.Warnings, s.Notices = list, list, list })
	}
	for _, trigger := range []config.Trigger{config.OnIdle, config.OnLock, config.OnEnded} {
		add(func(s *state.State) { s.Countdown = &state.Countdown{Trigger: trigger, At: now} })
	}
	add(func(s *state.State) { s.Ends = &state.Ending{At: now.Add(time.Hour), Soon: true} })
	add(func(s *state.State) { s.Steps = []state.Step{{ID: state.StepConfirm, Status: state.Running}} })
	add(func(s *state.State) {
		s.SigningIn, s.Link, s.LinkReason = true, "127.0.0.1:1", new(sampleProblem(problem.Interrupted))
	})
	for _, receipt := range sampleReceipts() {
		add(func(s *state.State) { s.Phase, s.Receipt = state.SignedOut, &receipt })
	}
	for _, verdict := range []state.Verdict{state.Found, state.Possible, state.Clear, state.NotChecked} {
		diagnosis := &state.Diagnosis{User: sampleUser, InBrowser: sampleUser, Others: []state.Session{samplePhone}, Upstreams: []state.Upstream{{Name: "Θήτα"}}}
		for _, cause := range []state.Cause{state.SessionAlive, state.Elsewhere, state.AppCookie, state.BackIn} {
			diagnosis.Findings = append(diagnosis.Findings, state.Finding{Cause: cause, Verdict: verdict, Fix: &state.Order{Scope: state.Here}})
		}
		add(func(s *state.State) { s.Diagnosis = diagnosis })
	}
	return states
}

func sampleReceipts() []state.Receipt {
	var receipts []state.Receipt
	for _, computer := range []state.Outcome{state.ComputerClear, state.ComputerOpen, state.ComputerNotChecked} {
		r := state.Receipt{
			Result: state.Confirmed, Computer: computer, Scope: state.Everywhere, User: sampleUser, Trigger: config.OnLock,
			Sessions:    []state.SessionResult{{Session: samplePhone, Outcome: state.Ended}},
			Apps:        []state.AppResult{{App: sampleApps[0], Outcome: state.Told}, {App: sampleApps[1], Outcome: state.MayRemain}},
			OfflineApps: []state.AppResult{{App: sampleApps[2], Outcome: state.Revoked}},
			Offered:     []state.Session{samplePhone},
		}
		receipts = append(receipts, r)
		r.Result = state.Unconfirmed
		r.Problems = problem.List{sampleProblem(problem.Interrupted)}
		receipts = append(receipts, r)
	}
	return receipts
}

func labels(items []item) []string {
	var all []string
	for _, it := range items {
		if it.label != "" {
			all = append(all, it.label)
		}
		all = append(all, labels(it.children)...)
	}
	return all
}

func TestNothingInTheMenuOrANotificationBypassesTheCatalogue(t *testing.T) {
	pseudo.Use(t)
	var troubles problem.List
	for _, said := range []string{"", "panic: 1", "GLX", "open display", "Library not loaded: 1"} {
		c := complaints{text: []byte(said)}
		troubles = append(troubles, problem.New(problem.NoWindow, c.cause(errors.New("1"))))
	}
	notes := []note{invitation().note, failureNote(sampleProblem(problem.Interrupted))}
	shown := append(labels(menuFor(state.State{}, troubles)), invitation().button)
	before := state.State{User: sampleUser, ListedAt: time.Now()}
	for _, s := range sampleStates() {
		offer := offerFor(s)
		notes = slices.Concat(notes, news(before, s), []note{offer.note})
		shown = slices.Concat(shown, labels(menuFor(s, nil)), []string{tooltip(s), offer.button})
	}
	for _, n := range notes {
		shown = append(shown, n.title, n.body)
	}

	names := []string{"panic"}
	for _, code := range sampleCodes {
		names = append(names, string(code))
	}
	slices.Sort(shown)
	for _, text := range slices.Compact(shown) {
		bypassed := pseudo.Bypassed(text, names...)
		if len(bypassed) > 0 {
			t.Errorf("%q came from no catalogue: %s", bypassed, text)
		}
	}
}

func TestEveryRowCanBeReachedAndSaysEnoughAloud(t *testing.T) {
	var walk func([]item)
	walk = func(items []item) {
		for _, it := range items {
			switch {
			case it.label == "":
			case it.request == nil && len(it.children) == 0:
				t.Errorf("%q does nothing, so the arrow keys may pass it over", it.label)
			case strings.Contains(it.label, "·"), strings.HasSuffix(it.label, ":"):
				t.Errorf("%q has a mark that is read as noise, or leans on the next row", it.label)
			case !strings.Contains(it.label, " ") && it.label != "Starting…":
				t.Errorf("%q is one bare word", it.label)
			}
			walk(it.children)
		}
	}
	for _, s := range sampleStates() {
		walk(menuFor(s, nil))
	}
}

func TestWhatNeedsAttentionIsBehindNoFurtherArrowInAnyLanguage(t *testing.T) {
	pseudo.Use(t)
	for outcome, wantInSight := range map[state.Outcome]bool{state.MayRemain: true, state.Told: false} {
		receipt := &state.Receipt{Result: state.Confirmed, Scope: state.OneSession, Apps: []state.AppResult{{App: sampleApps[0], Outcome: outcome}}}
		namesApp := func(it item) bool { return strings.Contains(it.label, sampleApps[0].Name) }
		inSight := slices.ContainsFunc(receiptItem(state.State{Receipt: receipt}).children, namesApp)
		if inSight != wantInSight {
			t.Errorf("an app that is %s is in sight: %t", outcome, inSight)
		}
	}
}

func languageSettings(t *testing.T, tag, folder string) []config.Entry {
	t.Cleanup(func() { lang.Use("en", "") })
	return []config.Entry{{Key: "language", Value: tag}, {Key: "language_dir", Value: folder}}
}

func TestTheMenuFollowsTheLanguageSetting(t *testing.T) {
	tray := newTray(&slowEngine{})
	folder := pseudo.Folder(t)
	isEnglish := func() bool { return slices.Contains(labels(menuFor(state.State{}, nil)), "Open Signoff") }

	tray.speak(languageSettings(t, pseudo.Tag, folder))
	tray.speak(nil)
	if isEnglish() {
		t.Error("the menu is English, though another language is set")
	}
	tray.speak(languageSettings(t, "en", folder))
	if !isEnglish() {
		t.Error("the menu did not go back to English")
	}
}

func TestABrokenCatalogueIsToldOfOnceEvenIfTheProcessBeganWithIt(t *testing.T) {
	folder := t.TempDir()
	err := os.WriteFile(filepath.Join(folder, "sv.json"), []byte("{"), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	settings := languageSettings(t, "sv", folder)
	config.Speak(settings)
	tray := newTray(&slowEngine{})

	tray.speak(settings)
	tray.speak(settings)

	if len(tray.troubles) != 1 {
		t.Fatalf("it was told of %d times", len(tray.troubles))
	}
	told := <-tray.troubles
	if told.Code != problem.BadLanguageFile || !strings.Contains(told.Message, "sv.json") {
		t.Errorf("got %v", told)
	}
}
