package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/browsers"
	"signoff/internal/companion"
	"signoff/internal/config"
	"signoff/internal/desktop"
	"signoff/ui/tray"
	"signoff/ui/words"
)

// A sign-in that comes while a sign-out is unfinished is reported again, that often and that many times.
const (
	reportAgainAfter = 3 * time.Second
	reportTries      = 10
)

func companionsOf(profile desktop.Profile) companion.Home {
	return companion.Home{StateDir: profile.StateDir, RunDir: profile.RunDir}
}

// runHost is this program as a browser starts it. Standard input and output are the line to the companion.
func runHost(ctx context.Context, launch browsers.Launch, stdout, stderr io.Writer) int {
	desktop.Economise()
	profile, err := currentProfile()
	if err == nil {
		host := companion.Host{
			Home:          companionsOf(profile),
			Launch:        launch,
			Realm:         realmInSettings,
			SettingsFiles: config.NewLoader(nil).Files(),
			Report:        report,
		}
		err = host.Run(ctx, os.Stdin, stdout)
	}
	if err != nil {
		_, _ = fmt.Fprintln(stderr, "Signoff's browser host has stopped:", err) // the browser keeps it in its own log
		return exitFailed
	}
	return exitDone
}

func realmInSettings() companion.Realm {
	loaded, err := config.NewLoader(nil).Load()
	if err != nil {
		return companion.Realm{}
	}
	return companion.RealmOf(loaded.Config)
}

func report(ctx context.Context, profileID string, news companion.News) {
	defer desktop.GiveMemoryBack() // with no tray, a whole engine has run
	for range reportTries {
		err := reportOnce(ctx, state.Request{Verb: state.BrowserNews, News: string(news), Profile: profileID})
		if news != companion.SignedIn || !problem.Is(err, problem.Pending) {
			return
		}
		time.Sleep(reportAgainAfter)
	}
}

// reportOnce does as a command would. With no tray, it gives the tray's warning and its receipt itself.
func reportOnce(ctx context.Context, req state.Request) error {
	a := newApp(io.Discard, io.Discard)
	defer a.close()
	var warned sync.Once
	// A host lives as long as its browser, so it loads a catalogue only once it has something to show.
	speak := sync.OnceFunc(func() { config.Speak(a.loader().LanguageEntries()) })
	s, err := a.ask(ctx, req, func(s state.State) {
		if a.own == nil {
			return
		}
		if s.Countdown != nil || s.Steps != nil {
			speak()
		}
		if s.Countdown != nil {
			warning := words.Warning(s)
			warned.Do(func() { _ = desktop.Notify(ctx, warning.Text, warning.Detail, true) })
		}
	})
	if a.own != nil && s.Receipt != nil {
		speak()
		_ = tray.Announce(s.Receipt, nil) // the browser shows it too
	}
	return err
}
