package report

import (
	"fmt"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/semantics"
)

// Terms is the JSON body of the term command.
type Terms struct {
	Format string `json:"format"`
	Text   string `json:"text"`
	Items  []Term `json:"items"`
}

// A Term is the translation of a routine's body, or the claim of an equiv or a theorem.
type Term struct {
	Name       string `json:"name"`
	Kind       string `json:"kind"`
	Type       string `json:"type"`
	Decoration string `json:"decoration"`
	Term       string `json:"term"`
}

// NewTerms describes a program's terms, with the text that semantics.Write gave in a format.
func NewTerms(program *semantics.Program, format, text string) Terms {
	terms := Terms{Format: format, Text: text}
	for _, r := range program.Routines {
		terms.Items = append(terms.Items, Term{
			r.Name, routineKind(r), r.Body.From.String() + " -> " + r.Body.To.String(), decoration(r.Body), r.Body.String(),
		})
	}
	for _, decl := range program.Syntax.Equivs {
		e := semantics.TranslateEquiv(program.Syntax, decl)
		terms.Items = append(terms.Items, Term{
			decl.Name, string(hoare.EquivItem), "unit -> unit", semantics.Equation{Left: e.Left, Right: e.Right}.Decoration(),
			fmt.Sprint(e.Left, " ", decl.Relation, " ", e.Right),
		})
	}
	for _, c := range program.Conjectures {
		terms.Items = append(terms.Items, theoremTerm(c))
	}
	return terms
}
