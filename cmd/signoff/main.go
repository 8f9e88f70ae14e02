// Command signoff is the tray and the command line.
//
// Most of its file is resident while the tray runs, so build.flags makes that smaller by turning inlining off.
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
