package lang

// This file lets other front ends take text the way that Parse does.

import (
	"io"

	"github.com/impexc/impexc/internal/textfile"
)

// ReadAll reads the contents of a file for Parse or Decode. It stops once they
// are too large for those, so r may be endless.
func ReadAll(r io.Reader) ([]byte, error) { return io.ReadAll(io.LimitReader(r, textfile.MaxSize+1)) }

// Decode returns the Source.Text that Parse would find in the contents of a
// file, without parsing it. They may be in UTF-8, UTF-16 or Windows-1252, and
// have any kind of line end.
func Decode(data []byte) (string, error) { return textfile.Decode(data) }

// Normalize spells text as Parse spells the names in a Program, so that a name
// that someone typed or pasted can be looked up. It composes accents, drops
// characters of no width, and turns typographic dashes, primes, full-width
// forms and italic letters into those of a keyboard.
func Normalize(text string) string { return textfile.Plain(text) }
