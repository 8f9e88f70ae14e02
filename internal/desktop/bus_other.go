//go:build !linux

package desktop

// HasKeyring is true: Windows and macOS always have one.
func HasKeyring() bool { return true }

// HasDisplay is true: only starting a window shows otherwise.
func HasDisplay() bool { return true }
