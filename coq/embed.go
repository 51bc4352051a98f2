// Package coq holds the source of the Coq library, which every certificate carries.
package coq

import "embed"

// Library has the files of the library. They are built with `-Q . ImpExc`.
//
//go:embed *.v
var Library embed.FS
