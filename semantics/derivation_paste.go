package semantics

// This file makes sure that a printed derivation checks again. A printed term
// can have a more general type than the original, at which the proof may fail.

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/term"
)

// theoremSyntax lends the search the printer and the parser.
type theoremSyntax struct{}

func (theoremSyntax) Spell(t term.Term) string { return exported(t).String() }

// Pin picks the fewest pins with which d can be pasted.
func (theoremSyntax) Pin(d *proofcheck.Derivation, known proofcheck.Library) bool {
	from, to := d.Claim.Left.From() == term.Unit(), d.Claim.Left.To() == term.Unit()
	for _, d.Pins = range term.Including(nil, []proofcheck.Pins{{}, {From: from}, {To: to}, {From: from, To: to}}...) {
		if checksAsText(d, known) {
			return true
		}
	}
	return false
}

// pinned adds `do skip end`, the one identity whose type is fixed.
func pinned(p proofcheck.Pins, text, compose string) string {
	if p.From {
		text += compose + "do skip end"
	}
	if p.To {
		text = "do skip end" + compose + text
	}
	return text
}

func checksAsText(d *proofcheck.Derivation, known proofcheck.Library) bool {
	var text strings.Builder
	out, v := bufio.NewWriter(&text), term.VocabularyOf(d.Terms()...)
	for _, e := range mapped(v.Exceptions, exportedException) {
		if e.Decl != nil && e.Decl.Span != (lang.Span{}) && len(e.Decl.Payload) > 0 {
			var types []string
			for _, t := range e.Decl.Payload {
				types = append(types, t.String())
			}
			fmt.Fprintf(out, "exception %s(%s)\n", e.Name, strings.Join(types, ", "))
		}
	}
	for _, l := range mapped(v.Locations, exportedLocation) {
		if l.Var != nil && l.Var.Kind == lang.GlobalVar {
			fmt.Fprintf(out, "var %s: %v\n", l.Name, l.Type)
		}
	}
	writeProof(out, d, asciiStyle)
	if out.Flush() != nil {
		return false
	}
	syntax, err := lang.Parse(d.Name, []byte(text.String()))
	return err == nil && slices.ContainsFunc(Translate(syntax).Conjectures, func(c *Conjecture) bool {
		_, err := scriptOf(c).Check(known)
		return err == nil
	})
}
