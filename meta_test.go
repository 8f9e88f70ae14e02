package signoff

import (
	"os"
	"regexp"
	"testing"
)

func TestFyneAppTomlNamesAnIconThatExists(t *testing.T) {
	icon := regexp.MustCompile(`Icon = "(.*)"`).FindStringSubmatch(fyneApp)[1]
	if _, err := os.Stat(icon); err != nil || Meta().Details.ID == "" || !Meta().Migrations["fyneDo"] {
		t.Errorf("%v, %+v", err, Meta())
	}
}
