//go:build unix

package desktop

import "signoff/internal/statefile"

func addAutostart(program string) error {
	path, err := ownAutostartFile()
	if err != nil {
		return err
	}
	return statefile.Replace(path, []byte(autostartEntry(program)))
}

func removeAutostart() error {
	path, err := ownAutostartFile()
	if err != nil {
		return err
	}
	return statefile.Remove(path)
}
