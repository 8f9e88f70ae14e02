package cli

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"signoff"
	"signoff/auth/engine"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/config"
	"signoff/internal/desktop"
	"signoff/internal/desktop/launchd"
	"signoff/internal/desktop/presence"
	"signoff/internal/lang"
	"signoff/internal/logfile"
	"signoff/ui/internal/ipc"
	"signoff/ui/tray"
)

func (a *app) trayCommand() *cobra.Command {
	var autostart, replace, restarted, keptAlive bool
	cmd := &cobra.Command{
		Use:   "tray",
		Short: lang.Text("Run the tray in the foreground, with no window"),
		Long: paragraphs(
			lang.Text("Run the tray in the foreground, with no window; this is the command for autostart. It keeps running with no display "+
				"or panel, and shows its icon when a panel appears."),
			lang.Text("SIGTERM and SIGHUP count as a logoff. Quit, Ctrl-C and --replace do not."),
		),
		Example: "  signoff tray --replace &",
		Args:    cobra.NoArgs,
		Run: a.run(func(ctx context.Context, _ []string) int {
			if autostart && !a.startsAtLogin() {
				a.aside("%s", lang.Text("start_at_login is off."))
				return exitDone
			}
			if replace {
				if err := quitTray(ctx); err != nil {
					return a.fail(err)
				}
			}
			exit := a.tray(ctx, launch{start: startOf(autostart, replace || restarted), afterCrash: restarted})
			if keptAlive { // what kept it from starting would do so again, every ten seconds
				return exitDone
			}
			return exit
		}),
	}
	cmd.Flags().BoolVar(&autostart, "autostart", false, lang.Text("Do nothing if start_at_login is off"))
	cmd.Flags().BoolVar(&replace, "replace", false, lang.Text("Take the place of the running tray, as after an upgrade"))
	cmd.Flags().BoolVar(&restarted, "restarted", false, "Go on after a crash; whoever is signed in is still there")
	_ = cmd.Flags().MarkHidden("restarted") // only Signoff itself passes it
	cmd.Flags().BoolVar(&keptAlive, launchd.KeptAliveFlag, false, "Exit with 0 even if the tray cannot start, so that launchd gives up")
	_ = cmd.Flags().MarkHidden(launchd.KeptAliveFlag)
	return cmd
}

// launch is how the tray came to be started.
type launch struct {
	start engine.Start
	// byHand means that a person started it and expects to see something.
	byHand     bool
	afterCrash bool
}

func startOf(atLogin, inPlaceOfAnother bool) engine.Start {
	switch {
	case inPlaceOfAnother:
		return engine.InPlaceOfAnother
	case atLogin:
		return engine.AtLogin
	}
	return engine.ByHand
}

// startsAtLogin is true unless a setting says otherwise: something has just started us.
func (a *app) startsAtLogin() bool {
	loaded, err := a.loader().Load()
	if err != nil {
		loaded, _ = a.loader().Administered().Load()
	}
	return !slices.ContainsFunc(loaded.Entries, func(e config.Entry) bool {
		return e.Key == "start_at_login" && e.Value == "false" && e.Source != config.FromDefault
	})
}

func quitTray(ctx context.Context) error {
	profile, err := currentProfile()
	if err != nil {
		return err
	}
	if _, err := (ipc.Client{Dir: profile.RunDir}).Do(ctx, state.Request{Verb: state.Quit}, nil); !problem.Is(err, problem.NoTray) && err != nil {
		return err
	}
	return ipc.AwaitExit(ctx, profile.RunDir)
}

// awaitLastLoginsTray gives one that is still busy with its logoff time to end. To yield to it would leave this desktop with none.
func awaitLastLoginsTray(ctx context.Context, runDir string) {
	const longestLogoff = 12 * time.Second
	ctx, cancel := context.WithTimeout(ctx, longestLogoff)
	defer cancel()
	_ = ipc.AwaitExit(ctx, runDir) // Listen tells whether the place is free
}

// tray runs until Quit.
func (a *app) tray(signalled context.Context, how launch) int {
	desktop.Economise()
	profile, err := currentProfile()
	if err != nil {
		return a.fail(err)
	}
	if how.start == engine.AtLogin {
		awaitLastLoginsTray(signalled, profile.RunDir)
	}
	server, err := ipc.Listen(context.WithoutCancel(signalled), profile.RunDir)
	if errors.Is(err, ipc.ErrRunning) {
		return a.secondLaunch(signalled, ipc.Client{Dir: profile.RunDir}, how.byHand)
	}
	if err != nil {
		return a.fail(err)
	}
	defer server.Close()
	config.Speak(a.loader().LanguageEntries()) // what keeps a command in English does not hold for the menu
	desktop.DropConsole()
	desktop.OutliveOutput()

	// The file comes first: a tray that was started from the desktop may have no standard error.
	log := slog.New(slog.NewTextHandler(io.MultiWriter(logfile.Log{Dir: profile.StateDir}, a.stderr), nil))
	log.Info("The tray has started", "version", signoff.Meta().Details.Version)
	engine := a.newEngine(profile)
	engine.BeginWatch(how.start)
	comeback := &comeback{flags: a.flags}
	comeback.arrangeIfShared(engine.State())
	icon := tray.New(engine, log)
	ctx, quit := context.WithCancel(context.WithoutCancel(signalled))
	defer quit()

	events := newDesktopEvents(icon, quit)
	// Signals come first, since a desktop that is already ending may not let Watch connect.
	stopHearingSignals := context.AfterFunc(signalled, func() { events.hearSignal(context.Cause(signalled)) })
	defer stopHearingSignals()
	engine.Guard(ctx, presence.Watch(ctx, events.hear))
	close(events.guarded)
	if how.afterCrash && desktop.HasEnded() {
		go events.hearSignal(desktop.ErrLogoff)
	}

	var running sync.WaitGroup
	running.Go(func() { engine.Monitor(ctx) })
	running.Go(func() { _, _ = engine.Do(ctx, state.Request{Verb: state.Watch}, comeback.arrangeIfShared) })
	running.Go(func() { server.Serve(ctx, icon) })
	go tray.OfferCompanion(ctx, companionsOf(profile))
	icon.Run(ctx, how.byHand)
	quit()

	closed := make(chan struct{})
	go func() {
		defer close(closed)
		running.Wait()
		engine.Close()
	}()
	events.awaitEnd(closed)
	// Not deferred, since a panic would run that too.
	engine.EndWatch()
	comeback.callOff()
	return exitDone
}

func (a *app) secondLaunch(ctx context.Context, first ipc.Client, open bool) int {
	// The first may have its lock and not yet its socket.
	for deadline := time.Now().Add(3 * time.Second); !first.Running(ctx) && time.Now().Before(deadline); {
		time.Sleep(50 * time.Millisecond)
	}
	loaded, _ := a.loader().Load() // the window is where wrong settings get mended
	req := state.Request{Verb: state.Status, Overrides: &loaded.Given}
	if _, err := first.Do(ctx, req, nil); problem.Is(err, problem.OtherRealm, problem.NoTray) {
		return a.fail(err)
	}
	if open {
		if _, err := first.Do(ctx, state.Request{Verb: state.Open}, nil); err != nil {
			return a.fail(err)
		}
	} else {
		a.aside("%s", lang.Text("Signoff's tray is running already."))
	}
	if a.json {
		a.object(withProblems{})
	}
	return exitDone
}
