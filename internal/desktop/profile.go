// Package desktop is what differs between operating systems: folders, the
// browser, notifications, and who is at the other end of a socket.
package desktop

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// Profile is where one OS user's Signoff keeps its things.
type Profile struct {
	// StateDir outlives a restart of the machine. RunDir need not.
	StateDir, RunDir string
	// KeyringService is the name that its keyring entries go under.
	KeyringService string
}

// CurrentProfile is the OS user's, or a separate one if SIGNOFF_HOME names a folder.
func CurrentProfile() (Profile, error) {
	if home := os.Getenv("SIGNOFF_HOME"); home != "" {
		home, err := filepath.Abs(home)
		return ProfileIn(home), err
	}
	base, err := stateHome()
	if err != nil {
		return Profile{}, err
	}
	p := Profile{StateDir: filepath.Join(base, "signoff"), KeyringService: "Signoff"}
	p.RunDir = p.StateDir
	if dir := os.Getenv("XDG_RUNTIME_DIR"); runtime.GOOS != "windows" && filepath.IsAbs(dir) {
		if info, err := os.Stat(dir); err == nil && info.IsDir() {
			p.RunDir = filepath.Join(dir, "signoff")
		}
	}
	return p, nil
}

// ProfileIn is a profile that shares nothing with any other.
func ProfileIn(home string) Profile {
	sum := sha256.Sum256([]byte(home))
	return Profile{StateDir: home, RunDir: home, KeyringService: fmt.Sprintf("Signoff-%x", sum[:4])}
}

func stateHome() (string, error) {
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // LocalAppData: it must not roam to another machine
	case "darwin":
		return os.UserConfigDir()
	}
	dir := os.Getenv("XDG_STATE_HOME")
	if filepath.IsAbs(dir) {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}
