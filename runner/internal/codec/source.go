package codec

import "embed"

// Source is the code that shapes stored bytes. It is hashed into every key.
//
//go:embed codec.go composite.go reader.go scalar.go
var Source embed.FS
