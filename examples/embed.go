// Package examples holds the example programs, for the playground to offer.
package examples

import "embed"

// Files has every .imp file of this folder and of those under it.
//
//go:embed *.imp course/*.imp laws/*.imp laws/false/*.imp wrong/*.imp
var Files embed.FS
