// Package window is the Fyne window: a function from State to screens, a file for each.
package window

import (
	"context"
	"encoding/json"
	"slices"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"signoff/assets"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/config"
	"signoff/internal/lang"
	"signoff/ui/internal/ipc"
	"signoff/ui/words"
)

// Window is used on Fyne's goroutine only, but for Follow.
type Window struct {
	fyne.Window
	app     fyne.App
	service state.Service
	// background runs a request off Fyne's goroutine.
	background func(func())

	state state.State
	// lost is set while the tray does not answer, and trouble after a request that failed.
	lost, trouble *problem.Problem
	// form is what has been typed into the first run or the settings.
	form       *form
	inSettings bool
	// desk is set while the Helpdesk screen is open.
	desk *desk
	page int
	// copied is the link that was last put on the clipboard.
	copied string

	screen screen
	// drawn tells whether the next State needs a new screen.
	drawn  string
	scroll *container.Scroll
	// controls are the screen's buttons, fields and lists, by ids that outlive a rebuild.
	controls map[string]fyne.Focusable
}

// screen is what a State looks like. If it has buttons, exactly one is of high importance, or a danger.
type screen struct {
	name         string
	body, footer []fyne.CanvasObject
	// focus gets the keyboard when the screen appears. It is never a sign-out button.
	focus fyne.Focusable
	// leave is what Escape does, if anything.
	leave func()
	// answers means that the body opens with whether it is safe to leave. Otherwise the bar says it.
	answers bool
	// hasTools means that the bar leads to the settings.
	hasTools bool
}

const leastWidth = 460

// defaultSize leaves room for a panel and a title on a small laptop, so that the main button is in sight.
var defaultSize = fyne.NewSize(540, 640)

// TrayIn is the running tray whose channel is in the folder.
func TrayIn(runDir string) state.Service { return ipc.Client{Dir: runDir} }

// New makes the window, but does not show it.
func New(app fyne.App, service state.Service) *Window {
	config.Speak(nil) // the OS's language, until the tray says which is set
	app.Settings().SetTheme(look{theme.DefaultTheme()})
	app.SetIcon(resource(assets.App))
	w := &Window{Window: app.NewWindow("Signoff"), app: app, service: service, background: func(f func()) { go f() }}
	w.SetPadded(false)
	w.SetMaster()
	w.bindKeys()
	w.draw()
	w.Resize(defaultSize)
	return w
}

// Follow shows the service's State until ctx ends. Opening the window is a
// person asking; leaving it open is not.
func (w *Window) Follow(ctx context.Context) {
	fyne.Do(w.refresh)
	// A sign-out's steps can come faster than a slow computer draws them, and its receipt must not wait behind them.
	var newest atomic.Pointer[state.State]
	showNewest := func() {
		s := newest.Swap(nil)
		if s != nil {
			w.set(*s)
		}
	}
	for ctx.Err() == nil {
		_, err := w.service.Do(ctx, state.Request{Verb: state.Watch, Looking: true}, func(s state.State) {
			newest.Store(&s)
			fyne.Do(showNewest)
		})
		if err == nil {
			err = problem.New(problem.NoTray, lang.English("it has quit"))
		}
		fyne.Do(func() { w.lose(err) })
		select {
		case <-time.After(time.Second):
		case <-ctx.Done():
		}
	}
}

// Raise brings the window forward, which counts as opening it.
func (w *Window) Raise() {
	w.Show()
	w.RequestFocus()
	w.refresh()
}

func (w *Window) refresh() { w.send(state.Request{Verb: state.Refresh}, nil) }

func (w *Window) set(s state.State) {
	isNewLanguage := config.Speak(s.Settings) // the tray warns of a faulty catalogue
	if isNewLanguage {
		w.drawn = ""
	}
	if s.Phase != w.state.Phase {
		w.trouble = nil
	}
	if hasBegunSomething(w.state, s) { // what was chosen in the menu shows here too
		w.inSettings = false
		w.form = nil
		w.desk = nil
	}
	if w.state.Agent && !s.Agent { // the next person must not find whom the agent looked up
		w.desk = nil
	}
	w.state = s
	w.lost = nil
	w.draw()
}

func hasBegunSomething(before, now state.State) bool {
	signsOut := now.Steps != nil && before.Steps == nil && before.Phase != state.SigningOut
	examines := now.Examining && !before.Examining
	// A slow window is given only the latest State, so it may hear of either only at its end.
	hasResult := now.Receipt != nil && before.Receipt == nil || now.Diagnosis != nil && before.Diagnosis == nil
	return signsOut || examines || hasResult
}

// lose drops the last State, which must not go on looking current.
func (w *Window) lose(why error) {
	w.state, w.lost = state.State{}, new(problem.From(why))
	w.draw()
}

// send makes a request. Its effect comes back as a State; its failure goes to done, or else into a banner.
func (w *Window) send(req state.Request, done func(error)) {
	w.trouble = nil
	w.draw()
	w.background(func() {
		_, err := w.service.Do(context.Background(), req, nil)
		fyne.Do(func() {
			if done != nil {
				done(err)
			} else if err != nil && !problem.Is(err, problem.Cancelled, problem.Unconfigured, problem.NoTray) {
				w.trouble = new(problem.From(err))
			}
			w.draw()
		})
	})
}

func (w *Window) choose() func() screen {
	switch s := w.state; {
	case w.lost != nil:
		return w.lostScreen
	case s.Phase == "":
		return w.startingScreen
	case w.desk != nil && !s.SigningIn:
		return w.helpdeskScreen
	case w.inSettings && w.desk == nil:
		return w.settingsScreen
	case s.Phase == state.Unconfigured:
		return w.setupScreen
	case s.SigningIn:
		return w.waitingScreen
	case s.Examining && s.Steps == nil:
		return w.examiningScreen
	case s.Diagnosis != nil:
		return w.walkthroughScreen
	case s.Steps != nil || s.Phase == state.SigningOut && s.Receipt == nil:
		return w.progressScreen
	case s.Receipt != nil:
		return w.receiptScreen
	case s.User == nil:
		return w.welcomeScreen
	}
	return w.sessionsScreen
}

// fingerprint changes when something that shows does. Most polls change nothing.
func (w *Window) fingerprint() string {
	s := w.state
	onEveryScreen := []any{words.Answer(s).Text, words.Warning(s)}
	summary := words.Summary(s) + words.TimeLeft(s) + words.Answer(s).Detail
	s.CheckedAt, s.ListedAt, s.Sessions, s.Ends = time.Time{}, time.Time{}, slices.Clone(s.Sessions), nil
	for i := range s.Sessions {
		s.Sessions[i].LastActive = s.Sessions[i].LastActive.Truncate(time.Minute)
	}
	if w.inSettings && w.desk == nil || w.desk != nil && !s.SigningIn { // a poll must not rebuild a form under the person's hands
		s, summary = state.State{Settings: s.Settings, Warnings: s.Warnings}, ""
	}
	data, _ := json.Marshal([]any{s, onEveryScreen, summary, w.lost, w.trouble, w.inSettings, w.desk.status(), w.page, w.copied, w.form.status()})
	return string(data)
}

func (w *Window) draw() {
	if w.fingerprint() == w.drawn {
		return
	}
	openList := w.Canvas().Overlays().Top()
	if openList != nil { // it belongs to a control that is about to go
		openList.Hide()
	}
	focused := w.focusedID()
	w.controls = map[string]fyne.Focusable{}
	next := w.choose()()
	isSame := next.name == w.screen.name
	var offset fyne.Position
	if isSame {
		offset = w.scroll.Offset
	}
	w.screen = next
	w.drawn = w.fingerprint()

	w.scroll = container.NewVScroll(inset(18, 20, column(12, next.body...)))
	w.scroll.SetMinSize(fyne.NewSize(leastWidth, 240))
	w.Canvas().Unfocus()
	w.SetContent(frame(w.bar(), w.scroll, footer(next.footer)))
	w.Content().Refresh() // wrapped text knows its height only now
	switch {
	case isSame && w.controls[focused] != nil:
		w.Canvas().Focus(w.controls[focused])
	case next.focus != nil:
		w.Canvas().Focus(next.focus)
	}
	w.scroll.ScrollToOffset(offset)
}

func (w *Window) focusedID() string {
	for id, control := range w.controls {
		if control == w.Canvas().Focused() {
			return id
		}
	}
	return ""
}

func footer(parts []fyne.CanvasObject) fyne.CanvasObject {
	content := column(8, parts...)
	if len(content.Objects) == 0 {
		return nil
	}
	return on(colorCard, theme.ColorNameSeparator, 0, inset(14, 20, content))
}
