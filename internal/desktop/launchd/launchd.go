// Package launchd writes macOS's LaunchAgent, for the installer and for a user's own copy.
package launchd

import "howett.net/plist"

// Agent starts the command at login, and again after a crash but not after Quit.
func Agent(label string, command []string) string {
	data, _ := plist.MarshalIndent(map[string]any{ // plain values, which cannot fail
		"Label": label, "ProgramArguments": command, "RunAtLoad": true,
		"KeepAlive": map[string]bool{"Crashed": true}, "LimitLoadToSessionType": "Aqua", "ProcessType": "Interactive",
		"AbandonProcessGroup": true, // the browser must outlive the tray
	}, plist.XMLFormat, "\t")
	return string(data) + "\n"
}
