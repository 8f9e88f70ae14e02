// Package cli is the command line. Results go to stdout; progress and hints go to stderr.
package cli

import (
	"context"
	"io"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"signoff"
	"signoff/auth/engine"
	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/internal/browsers"
	"signoff/internal/config"
	"signoff/internal/desktop"
	"signoff/internal/lang"
	"signoff/internal/logfile"
	"signoff/ui/internal/ipc"
	"signoff/ui/pages"
)

// The exit codes.
const (
	exitDone = iota
	exitFailed
	exitUsage
	exitUnconfirmed
	exitNotSignedIn
)

// app is one run of the program.
type app struct {
	printer
	stdin keyboard
	// flags holds the settings that were given as flags.
	flags map[string]string
	// viaTray means that the tray did the work.
	viaTray bool
	// command is the one that the arguments have chosen. It is nil if they only asked for help or the version.
	command func() int
	// own is the engine of a command that found no tray.
	own *engine.Engine
	// openBrowser and keyring are the OS's, for that engine.
	openBrowser func(program, url string) error
	keyring     func(service string) vault.Keyring
}

func newApp(stdout, stderr io.Writer) *app {
	return &app{
		printer:     printer{stdout: stdout, stderr: stderr},
		stdin:       keyboard{os.Stdin},
		flags:       map[string]string{},
		openBrowser: desktop.Open,
		keyring:     vault.OSKeyring,
	}
}

// Run carries out the arguments and returns the exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	launch, byBrowser := browsers.Launched(args)
	if byBrowser {
		return runHost(ctx, launch, stdout, stderr)
	}
	return newApp(stdout, stderr).execute(ctx, args)
}

func (a *app) execute(ctx context.Context, args []string) int {
	a.chooseLanguage(args)
	defer a.close()
	err := a.parse(ctx, args)
	if err != nil {
		a.json = a.json || asksForJSON(args)
		return a.fail(usageProblem(err, args))
	}
	if a.command == nil {
		return exitDone
	}
	return a.command()
}

// parse chooses the command and leaves it to be run, so that a tray does not keep every command's flags and help in memory.
func (a *app) parse(ctx context.Context, args []string) error {
	root := a.rootCommand()
	wordHelp(root)
	root.SetArgs(joinSwitches(args))
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	return root.ExecuteContext(ctx)
}

func (a *app) rootCommand() *cobra.Command {
	cobra.MousetrapHelpText = "" // starting it from Explorer is the usual way
	root := &cobra.Command{
		Use:   "signoff",
		Short: lang.Text("See your Keycloak sessions, and sign out of all of them with one click"),
		Long: paragraphs(
			lang.Text("Signoff shows your Keycloak sessions, ends them all with one click, and checks the result."),
			lang.Text("With no command it starts the tray, or opens the window if the tray is running."),
			lang.Text("Exit codes: 0 done, 1 failed, 2 wrong usage or settings, 3 sign-out not confirmed, 4 not signed in."),
		),
		Example: `  signoff config set issuer https://sso.example.org/realms/staff
  signoff login
  signoff logout`,
		Version:           signoff.Meta().Details.Version,
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{HiddenDefaultCmd: true},
		Run:               a.run(func(ctx context.Context, _ []string) int { return a.tray(ctx, launch{byHand: true}) }),
	}
	root.AddCommand(a.trayCommand(), a.loginCommand(), a.statusCommand(), a.sessionsCommand(), a.logoutCommand(), a.configCommand(),
		a.eventCommand(), a.doctorCommand(), a.walkthroughCommand(), a.helpdeskCommand(), a.realmCommand(), a.browserCommand())
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, lang.Text("Print one JSON object, on failure too"))
	for _, setting := range config.Settings {
		name := config.FlagName(setting.Key)
		flags.Func(name, settingHelp(setting), func(value string) error {
			a.flags[setting.Key] = value
			return nil
		})
		if setting.IsSwitch() {
			flags.Lookup(name).NoOptDefVal = "true"
		}
		flags.Lookup(name).Hidden = setting.Key != "issuer" // `signoff help config` lists them all
	}
	return root
}

// settingHelp spares each start the translation of what only `signoff help config` shows.
func settingHelp(setting config.Setting) string {
	if setting.Key != "issuer" {
		return setting.Help
	}
	return lang.Translate(setting.Help)
}

func (a *app) run(command func(context.Context, []string) int) func(*cobra.Command, []string) {
	return func(cmd *cobra.Command, args []string) {
		ctx := cmd.Context()
		a.command = func() int { return command(ctx, args) }
	}
}

func (a *app) loader() config.Loader { return config.NewLoader(a.flags) }

func (a *app) newEngine(profile desktop.Profile) *engine.Engine {
	return engine.New(engine.Options{
		Loader: a.loader(), StateDir: profile.StateDir, Keyring: a.keyring(profile.KeyringService),
		Companions: companionsOf(profile), Launch: a.openBrowser, Render: pages.Render, Log: slog.New(slog.NewTextHandler(logfile.Log{Dir: profile.StateDir}, nil)),
	})
}

func currentProfile() (desktop.Profile, error) {
	profile, err := desktop.CurrentProfile()
	if err != nil {
		return profile, problem.New(problem.StateFile, err)
	}
	return profile, nil
}

// ask hands a request to the tray, or to an engine of its own if there is no tray.
func (a *app) ask(ctx context.Context, req state.Request, progress func(state.State)) (state.State, error) {
	profile, err := currentProfile()
	if err != nil {
		return state.State{}, err
	}
	tray := ipc.Client{Dir: profile.RunDir}
	loaded, err := a.loader().Load()
	switch {
	case err != nil && (req.Verb == state.Hear || req.Verb == state.BrowserNews) && tray.Running(ctx):
		// Nobody is there to read an error, and the tray has its last good settings.
		return tray.Do(ctx, req, progress)
	case err != nil:
		return state.State{Phase: state.Unconfigured}, err
	}
	req.Overrides = &loaded.Given
	if a.own == nil && tray.Running(ctx) {
		s, err := tray.Do(ctx, req, progress)
		// A tray with no realm holds nothing that this command's own realm could clash with.
		if !problem.Is(err, problem.Unconfigured) {
			a.viaTray = true
			return s, err
		}
	}
	if a.own == nil {
		a.own = a.newEngine(profile)
	}
	if req.Verb == state.Watch {
		go a.own.Monitor(ctx)
	}
	return a.own.Do(ctx, req, progress)
}

func (a *app) close() {
	if a.own != nil {
		a.own.Close()
	}
}

func exitFor(err error) int {
	switch {
	case problem.Is(err, problem.Usage, problem.Unconfigured, problem.BadSetting, problem.BadConfigFile, problem.ManagedSetting,
		problem.OtherRealm, problem.NoRealm, problem.IssuerMismatch, problem.UnknownSession,
		problem.NoSuchUser, problem.AmbiguousUser, problem.OwnAccount, problem.ClientTaken):
		return exitUsage
	case problem.Is(err, problem.Pending, problem.Interrupted):
		return exitUnconfirmed
	}
	return exitFailed
}

func exitForPhase(phase state.Phase) int {
	switch phase {
	case state.SignedIn:
		return exitDone
	case state.Unreachable, "":
		return exitFailed
	case state.Unconfigured:
		return exitUsage
	case state.SigningOut:
		return exitUnconfirmed
	}
	return exitNotSignedIn
}
