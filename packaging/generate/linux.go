package main

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"signoff/assets"
	"signoff/assets/raster"
	"signoff/ui/cli"
)

// linux is everything below / but the programs.
func (p product) linux(notices []byte) (files, error) {
	id, commands := p.Details.ID, cli.Commands()
	var bash, zsh, fish bytes.Buffer
	err := errors.Join(commands[0].GenBashCompletionV2(&bash, true), commands[0].GenZshCompletion(&zsh), commands[0].GenFishCompletion(&fish, true))
	manual := fill("signoff.1", struct {
		product
		Commands []*cobra.Command
	}{p, commands})
	made := files{
		"etc/xdg/autostart/" + id + ".desktop":                 fill("autostart.desktop", p),
		"usr/share/applications/" + id + ".desktop":            fill("application.desktop", p),
		"usr/share/metainfo/" + id + ".metainfo.xml":           fill("metainfo.xml", p),
		"usr/share/icons/hicolor/scalable/apps/" + id + ".svg": assets.App.SVG(),
		"usr/share/man/man1/signoff.1.gz":                      gzipped(manual),
		"usr/share/man/man1/signoff-window.1.gz":               gzipped([]byte(".so man1/signoff.1\n")),
		"usr/share/bash-completion/completions/signoff":        bash.Bytes(),
		"usr/share/zsh/site-functions/_signoff":                zsh.Bytes(),
		"usr/share/fish/vendor_completions.d/signoff.fish":     fish.Bytes(),
		"usr/share/doc/signoff/examples/config.toml":           fill("config.toml", p),
		"usr/share/doc/signoff/changelog.gz":                   gzipped(fill("changelog", p)),
		"usr/share/doc/signoff/THIRD-PARTY-NOTICES.txt":        notices,
	}
	for _, size := range []int{16, 24, 32, 48, 64, 128, 256} {
		made[fmt.Sprintf("usr/share/icons/hicolor/%dx%[1]d/apps/%s.png", size, id)] = raster.PNG(raster.Draw(assets.App, size))
	}
	return made, err
}

// roff keeps text from being read as markup in the manual page.
func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n", "\n"+`\&`).Replace(strings.TrimRight(text, "\n"))
}
