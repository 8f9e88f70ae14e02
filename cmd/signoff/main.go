// Command signoff is the tray and the command line.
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
