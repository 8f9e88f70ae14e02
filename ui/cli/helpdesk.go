package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/ui/words"
)

// group is a command that only holds others.
func (a *app) group(use, short, long string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Long: long, Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
		return errors.New(use + " needs a command: " + commands[0].Name() + " or " + commands[1].Name())
	}}
	cmd.AddCommand(commands...)
	return cmd
}

func (a *app) helpdeskCommand() *cobra.Command {
	var yes bool
	logout := &cobra.Command{
		Use:   "logout USER",
		Short: "Sign someone else out everywhere; needs manage-users",
		Long: `Show who was found, ask, then end each of their sessions, stop their offline tokens, and check.
Exits 0 if every session was seen to end, and 3 if not.`,
		Example: "  signoff helpdesk logout ana\n  signoff helpdesk logout ana@example.org --yes --json",
		Args:    cobra.ExactArgs(1),
		Run:     a.run(func(ctx context.Context, args []string) int { return a.signOutOther(ctx, args[0], yes) }),
	}
	logout.Flags().BoolVar(&yes, "yes", false, "Do not ask")
	return a.group("helpdesk", "See or end someone else's sessions",
		`See or end someone else's sessions, with your own admin roles. You sign in through the browser;
nothing of that is stored. USER is a whole user name or e-mail address.`,
		&cobra.Command{
			Use:     "sessions USER",
			Short:   "List someone else's sessions; needs view-users",
			Example: "  signoff helpdesk sessions ana",
			Args:    cobra.ExactArgs(1),
			Run:     a.run(a.lookUp),
		}, logout)
}

func (a *app) lookUp(ctx context.Context, args []string) int {
	s, err := a.ask(ctx, state.Request{Verb: state.LookUp, User: args[0]}, a.narrator(false))
	switch {
	case err != nil:
		return a.fail(err)
	case a.json:
		a.object(s.Case)
	default:
		a.printCase(*s.Case)
	}
	return exitDone
}

func (p *printer) printCase(c state.Case) {
	p.result("%s: %s.", words.Account(c), words.Count(len(c.Sessions), "session"))
	rows := [][]string{{"ADDRESS", "STARTED", "ACTIVE", "ID", "APPS"}}
	for _, s := range c.Sessions {
		rows = append(rows, []string{s.IP, words.Clock(s.Started), words.Clock(s.LastActive), s.ID, strings.Join(words.Names(s.Apps), ", ")})
	}
	if len(rows) > 1 {
		p.result("")
		p.table(rows)
	}
	p.offlineApps(c.OfflineApps)
}

func (a *app) signOutOther(ctx context.Context, user string, yes bool) int {
	order := state.Order{Scope: state.Everywhere}
	narrate := a.narrator(false)
	s, err := a.ask(ctx, state.Request{Verb: state.LookUp, User: user, Order: &order}, narrate)
	if err != nil {
		return a.noReceipt(order, err)
	}
	(&printer{stdout: a.stderr}).printCase(*s.Case)
	if !yes {
		if yes, err = a.confirm(ctx, "\nSign "+words.Person(s.Case.User)+" out everywhere?"); err != nil && ctx.Err() == nil {
			return a.noReceipt(order, problem.New(problem.Usage, "Nobody answered, so nothing was changed; add --yes to sign them out unasked"))
		} else if !yes {
			return a.fail(problem.New(problem.Cancelled))
		}
	}
	a.aside("")
	order.UserID = s.Case.User.ID
	s, err = a.ask(ctx, state.Request{Verb: state.SignOutOther, User: user, Order: &order}, narrate)
	return a.report(order, s, err)
}
