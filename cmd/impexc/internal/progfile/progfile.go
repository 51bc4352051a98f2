// Package progfile takes programs from the contents of files, with every check
// that needs no solver, and writes them back the way that they were saved.
package progfile

import (
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Parse is lang.Parse, but also refuses a file with an ill-typed theorem.
func Parse(path string, data []byte) (*lang.Program, error) {
	program, err := lang.Parse(path, data)
	if err == nil && len(program.Theorems) > 0 {
		if err := semantics.Translate(program).Err(); err != nil {
			return nil, err
		}
	}
	return program, err
}
