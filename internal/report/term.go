package report

import "github.com/impexc/impexc/semantics"

// Terms is the JSON body of the term command.
type Terms struct {
	Format string `json:"format"`
	Text   string `json:"text"`
	Items  []Term `json:"items"`
}

// A Term is the translation of a routine's body, or a theorem's claim.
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
	for _, c := range program.Conjectures {
		terms.Items = append(terms.Items, theoremTerm(c))
	}
	return terms
}
