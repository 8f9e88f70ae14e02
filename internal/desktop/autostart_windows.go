package desktop

import (
	"errors"
	"path/filepath"
	"strings"

	"golang.org/x/sys/windows/registry"
)

const (
	runKey   = `Software\Microsoft\Windows\CurrentVersion\Run`
	runValue = "Signoff"
)

// AutostartIsInstalled reports whether an installer has the tray start for every user.
func AutostartIsInstalled() bool {
	key, err := registry.OpenKey(registry.LOCAL_MACHINE, runKey, registry.QUERY_VALUE)
	if err != nil {
		return false
	}
	defer func() { _ = key.Close() }()
	_, _, err = key.GetStringValue(runValue)
	return err == nil
}

func withRunKey(change func(registry.Key) error) error {
	key, _, err := registry.CreateKey(registry.CURRENT_USER, runKey, registry.SET_VALUE)
	if err != nil {
		return err
	}
	return errors.Join(change(key), key.Close())
}

func addAutostart(program string) error {
	if launcher := filepath.Join(filepath.Dir(program), "signoff-launcher.exe"); exists(launcher) {
		program = launcher
	}
	return withRunKey(func(key registry.Key) error {
		return key.SetStringValue(runValue, `"`+program+`" `+strings.Join(AutostartArgs, " "))
	})
}

func removeAutostart() error {
	err := withRunKey(func(key registry.Key) error { return key.DeleteValue(runValue) })
	if errors.Is(err, registry.ErrNotExist) {
		return nil
	}
	return err
}
