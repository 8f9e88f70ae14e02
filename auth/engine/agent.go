package engine

import (
	"context"

	"signoff/auth/audit"
	"signoff/auth/helpdesk"
	"signoff/auth/keycloak"
	"signoff/auth/problem"
	"signoff/auth/signout"
	"signoff/auth/state"
	"signoff/internal/config"
)

// asAgent runs work with the person's own admin roles, signing them in through the
// helpdesk client if need be. Those tokens stay in memory, until a lock or a sign-out.
func (e *Engine) asAgent(ctx context.Context, at *site, cfg config.Config, work func(keycloak.Admin) error) error {
	realm := at.realm.As(cfg.HelpdeskClientID)
	t := at.agent.Swap(nil)
	if t != nil && t.ClientID == realm.ClientID {
		// Always: it brings a role that was given since, and shows that the agent's session lives.
		var err error
		if t, err = realm.Renew(ctx, t); problem.IsOutage(err) {
			return err
		}
	} else {
		t = nil
	}
	if t == nil {
		prompt := keycloak.PromptIfNeeded
		if cfg.SharedMachine {
			prompt = keycloak.PromptAlways
		}
		if err := e.invite(ctx, realm, cfg, prompt, func(_ context.Context, granted *keycloak.Tokens) error { t = granted; return nil }); err != nil {
			return err
		}
	}
	at.agent.Store(t)
	err := work(keycloak.Admin{Realm: realm, Tokens: t})
	if problem.Is(err, problem.Lapsed) { // just minted, so it is the Admin API that will not have it
		return problem.New(problem.NoAdminAPI, "it refuses the token")
	}
	return err
}

// help carries out a helpdesk agent's or an auditor's request. The result is that request's alone, and no part of the State.
func (e *Engine) help(ctx context.Context, req state.Request) (result state.State, err error) {
	at, cfg, err := e.prepare(req.Overrides)
	if err == nil && req.Verb != state.AuditRealm {
		err = helpdesk.CheckName(req.User)
	}
	if err != nil {
		return result, err
	}
	err = e.asAgent(ctx, at, cfg, func(admin keycloak.Admin) (err error) {
		if req.Verb == state.AuditRealm {
			result.Audit, err = audit.Run(ctx, admin, cfg.Apps)
			return err
		}
		if !admin.Tokens.Lacks("view-clients") { // then the realm itself says what each app is called, and how it is told
			if clients, err := audit.Clients(ctx, admin); err == nil {
				cfg.Apps = audit.Declare(cfg.Apps, clients)
			}
		}
		account, err := helpdesk.Find(ctx, admin, cfg.Apps, req.User)
		if err == nil && req.Order != nil {
			err = account.MayEnd()
		}
		switch {
		case err != nil:
		case req.Verb == state.LookUp:
			result.Case, err = account.Case(ctx)
		case req.Order == nil || req.Order.UserID != account.User.ID:
			err = problem.New(problem.NoSuchUser, req.User) // no longer the person who was shown
		default:
			// Once begun it finishes, even if whoever asked hangs up.
			result.Receipt, err = signout.Job{Config: cfg, Realm: admin.Realm}.SomeoneElse(context.WithoutCancel(ctx), account.User, account)
			e.opts.Log.Info("helpdesk sign-out", "confirmed", err == nil && result.Receipt.Result == state.Confirmed)
		}
		return err
	})
	return result, err
}
