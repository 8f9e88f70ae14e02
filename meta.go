// Package signoff gives both programs what FyneApp.toml says, so that a plain `go build` has it too.
package signoff

import (
	_ "embed"

	"github.com/BurntSushi/toml"
)

//go:embed FyneApp.toml
var fyneApp string

// Metadata is the product's identity.
type Metadata struct {
	Details struct {
		ID, Name, Version string
		Build             int
	}
	Migrations map[string]bool
}

// Meta reads it.
func Meta() Metadata {
	var m Metadata
	if _, err := toml.Decode(fyneApp, &m); err != nil {
		panic(err) // the file is part of the build
	}
	return m
}
