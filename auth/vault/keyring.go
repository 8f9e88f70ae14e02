package vault

import (
	"errors"
	"time"

	"github.com/zalando/go-keyring"

	"signoff/auth/problem"
	"signoff/internal/desktop"
)

// keyringPatience is long enough for a person to type the keyring's password.
const keyringPatience = 30 * time.Second

// osKeyring puts a deadline on go-keyring, whose calls can block for ever.
type osKeyring struct {
	service string
	// busy is held for as long as a call runs, even one that was given up on.
	busy chan struct{}
}

// OSKeyring returns the OS's keyring, with every entry under service.
func OSKeyring(service string) Keyring {
	return &osKeyring{service: service, busy: make(chan struct{}, 1)}
}

func (k *osKeyring) Get(name string) (string, error) {
	return k.call(func() (string, error) { return keyring.Get(k.service, name) })
}

func (k *osKeyring) Set(name, secret string) error {
	_, err := k.call(func() (string, error) { return "", keyring.Set(k.service, name, secret) })
	return err
}

func (k *osKeyring) Delete(name string) error {
	_, err := k.call(func() (string, error) { return "", keyring.Delete(k.service, name) })
	return err
}

func (k *osKeyring) call(f func() (string, error)) (string, error) {
	select {
	case k.busy <- struct{}{}:
	case <-time.After(time.Second):
		return "", problem.New(problem.KeyringLocked, "its prompt is still open")
	}
	type result struct {
		secret string
		err    error
	}
	done := make(chan result, 1)
	go func() {
		defer func() { <-k.busy }()
		if !desktop.HasKeyring() {
			done <- result{err: problem.New(problem.NoKeyring)}
			return
		}
		secret, err := f()
		if errors.Is(err, keyring.ErrNotFound) {
			err = nil
		} else if err != nil {
			err = problem.New(problem.KeyringLocked, err)
		}
		done <- result{secret, err}
	}()
	select {
	case r := <-done:
		return r.secret, r.err
	case <-time.After(keyringPatience):
		return "", problem.New(problem.KeyringLocked, "no answer in "+keyringPatience.String())
	}
}
