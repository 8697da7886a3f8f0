package view

import "embed"

// Source is the code of this package, which the runner hashes into every key.
//
//go:embed figure.go table.go
var Source embed.FS
