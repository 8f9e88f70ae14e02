package logfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheLogKeepsItsLatestLinesAndNoSecret(t *testing.T) {
	l := Log{t.TempDir()}
	for i := range 200 {
		_, _ = fmt.Fprintf(l, "line %d. %s\n", i, strings.Repeat("x", 5000))
	}
	_, _ = fmt.Fprintln(l, "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJ1In0.SECRET /callback?code=SECRET&x=1 http://127.0.0.1:1/go/SECRETSECRETSECRETSECRETSE KEYCLOAK_IDENTITY=SECRET;")

	text := l.Text()
	if len(text) > 2*(maxSize+5100) || strings.Contains(text, "line 0.") || !strings.Contains(text, "line 199.") || !strings.Contains(text, "line 150.") {
		t.Errorf("it kept %d bytes, from %.10s", len(text), text)
	}
	if strings.Contains(text, "SECRET") {
		t.Errorf("it ends in %s", text[len(text)-200:])
	}
}
