package cli

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/internal/desktop"
	"signoff/internal/ipc"
	"signoff/ui/tray"
)

func (a *app) trayCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "tray",
		Short: "Run the tray in the foreground, with no window",
		Long: `Run the tray in the foreground, with no window; this is the command for autostart.
It keeps running with no display or panel, and shows its icon when a panel appears.`,
		Args: cobra.NoArgs,
		Run:  a.run(func(ctx context.Context, _ []string) int { return a.tray(ctx, false) }),
	}
}

// tray runs until Quit. byHand means that a person started it and expects to see something.
func (a *app) tray(ctx context.Context, byHand bool) int {
	profile, err := currentProfile()
	if err != nil {
		return a.fail(err)
	}
	server, err := ipc.Listen(ctx, profile.RunDir)
	if errors.Is(err, ipc.ErrRunning) {
		return a.secondLaunch(ctx, ipc.Client{Dir: profile.RunDir}, byHand)
	}
	if err != nil {
		return a.fail(err)
	}
	defer server.Close()
	desktop.DropConsole()

	engine := a.newEngine(profile)
	defer engine.Close()
	icon := tray.New(engine, slog.New(slog.NewTextHandler(a.stderr, nil)))
	ctx, quit := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { engine.Monitor(ctx) })
	running.Go(func() { server.Serve(ctx, icon) })
	icon.Run(ctx, byHand)
	quit()
	running.Wait()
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
		a.aside("Signoff's tray is running already.")
	}
	if a.json {
		a.object(withProblems{})
	}
	return exitDone
}
