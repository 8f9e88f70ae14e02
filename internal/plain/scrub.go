package plain

import (
	"regexp"
	"sync"
)

var secret = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`eyJ[\w-]+\.[\w-]+\.[\w-]*` + // a token
		`|([?&]\w*(?:code|token|secret|hint)=|\b(?:KEYCLOAK_\w+|KC_\w+|AUTH_SESSION_ID\w*)=)[^\s&;"]+` + // a parameter or a cookie
		`|(/(?:go|back|done)/)[A-Z2-7]{26}`) // a one-use link
})

// Scrub blanks what looks like a token, a code or a cookie: a server or a library may quote one back.
func Scrub(s string) string { return secret().ReplaceAllString(s, "$1$2[secret]") }
