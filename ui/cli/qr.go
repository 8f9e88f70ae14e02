package cli

import (
	"strings"

	"rsc.io/qr"
)

// qrText draws a QR code two modules to a line. With colours it is black on white
// whatever the terminal's own are; without, it is for a dark terminal. It is "" for text that does not fit.
func qrText(text string, colours bool) string {
	code, err := qr.Encode(text, qr.L)
	if err != nil {
		return ""
	}
	const margin = 4
	var lines []string
	for y := -margin; y < code.Size+margin; y += 2 {
		var line strings.Builder
		for x := -margin; x < code.Size+margin; x++ {
			line.WriteString(map[[2]bool]string{{false, false}: "█", {false, true}: "▀", {true, false}: "▄", {true, true}: " "}[[2]bool{code.Black(x, y), code.Black(x, y+1)}])
		}
		if lines = append(lines, line.String()); colours {
			lines[len(lines)-1] = "\x1b[97;40m" + line.String() + "\x1b[0m"
		}
	}
	return strings.Join(lines, "\n")
}
