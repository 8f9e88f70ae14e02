// Package signoff gives both programs what FyneApp.toml says, so that a plain `go build` has it too.
package signoff

import (
	"cmp"
	_ "embed"
	"sync"

	"github.com/BurntSushi/toml"
)

//go:embed FyneApp.toml
var fyneApp string

// version is stamped from git by the installers' build.
var version string

// Metadata is the product's identity.
type Metadata struct {
	Details struct {
		ID, Name, Version string
		Build             int
	}
	LinuxAndBSD struct {
		GenericName, Comment string
		Categories, Keywords []string
	}
	Migrations map[string]bool
}

// Meta reads it.
func Meta() Metadata { return meta() }

var meta = sync.OnceValue(func() Metadata {
	var m Metadata
	if _, err := toml.Decode(fyneApp, &m); err != nil {
		panic(err) // the file is part of the build
	}
	m.Details.Version = cmp.Or(version, m.Details.Version)
	return m
})
