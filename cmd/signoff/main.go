// Command signoff is the tray and the command line.
//
// Nearly all of its file is resident while the tray runs, so build.flags makes
// that small: no HTTP/2, which it never speaks, no inlining, and less padding.
package main

import (
	"context"
	"os"

	"signoff/internal/desktop"
	"signoff/ui/cli"
)

func main() {
	os.Exit(cli.Run(desktop.UntilSignal(context.Background()), os.Args[1:], os.Stdout, os.Stderr))
}
