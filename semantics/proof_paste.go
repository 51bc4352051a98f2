package semantics

// This file makes sure that a printed derivation checks again. A printed term
// can have a more general type than the original, at which the proof may fail.

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

// pins says at which ends a printed claim gets `do skip end`, the one identity
// whose type is fixed.
type pins struct{ from, to bool }

func (p pins) around(term, compose string) string {
	if p.from {
		term += compose + "do skip end"
	}
	if p.to {
		term = "do skip end" + compose + term
	}
	return term
}

// pin picks the fewest pins with which d can be pasted, and reports whether any do.
func (d *Derivation) pin(known library) bool {
	from, to := d.claim.Left.From.Kind == UnitType, d.claim.Left.To.Kind == UnitType
	for _, d.pins = range including(nil, pins{}, pins{from: from}, pins{to: to}, pins{from, to}) {
		if d.checksAsText(known) {
			return true
		}
	}
	return false
}

func (d *Derivation) checksAsText(known library) bool {
	var text strings.Builder
	out, v := bufio.NewWriter(&text), vocabularyOf(d.terms()...)
	for _, e := range v.exceptions {
		if e.Decl != nil && e.Decl.Span != (lang.Span{}) && len(e.Decl.Payload) > 0 {
			var types []string
			for _, t := range e.Decl.Payload {
				types = append(types, t.String())
			}
			fmt.Fprintf(out, "exception %s(%s)\n", e.Name, strings.Join(types, ", "))
		}
	}
	for _, l := range v.locations {
		if l.Var != nil && l.Var.Kind == lang.GlobalVar {
			fmt.Fprintf(out, "var %s: %v\n", l.Name, l.Type)
		}
	}
	d.writeText(out, asciiStyle)
	if out.Flush() != nil {
		return false
	}
	syntax, err := lang.Parse(d.name, []byte(text.String()))
	return err == nil && slices.ContainsFunc(Translate(syntax).Conjectures, func(c *Conjecture) bool {
		_, err := scriptOf(c).check(known)
		return err == nil
	})
}

// lacksSyntax reports whether a theorem can have this atom only inside a block.
func lacksSyntax(atom *Term) bool {
	return mayFail(atom) || slices.Contains([]Kind{Attempt, Initial, Choose, Input, Output}, atom.Kind)
}
