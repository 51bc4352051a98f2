package report

import (
	"fmt"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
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
	Name       string         `json:"name"`
	Kind       hoare.ItemKind `json:"kind"`
	Type       string         `json:"type"`
	Decoration string         `json:"decoration"`
	// BodyDecoration is that of a routine's Term, which counts the routine's own variables.
	BodyDecoration string `json:"bodyDecoration,omitempty"`
	Term           string `json:"term"`
}

// NewTerms describes a program's terms, with the text that semantics.Write gave in a format.
func NewTerms(program *semantics.Program, format, text string) Terms {
	terms := Terms{Format: format, Text: text}
	for _, r := range program.Routines {
		terms.Items = append(terms.Items, Term{
			Name: r.Name, Kind: routineKind(r), Type: r.Body.From.String() + " -> " + r.Body.To.String(),
			Decoration: routineDecoration(r), BodyDecoration: decoration(r.Body.Effects), Term: r.Body.String(),
		})
	}
	for _, decl := range program.Syntax.Equivs {
		e := semantics.TranslateEquiv(program.Syntax, decl)
		terms.Items = append(terms.Items, Term{
			Name: decl.Name, Kind: hoare.EquivItem, Type: "unit -> unit", Decoration: semantics.Equation{Left: e.Left, Right: e.Right}.Decoration(),
			Term: fmt.Sprint(e.Left, " ", decl.Relation, " ", e.Right),
		})
	}
	for _, c := range program.Conjectures {
		terms.Items = append(terms.Items, theoremTerm(c))
	}
	return terms
}

func routineKind(r *semantics.Routine) hoare.ItemKind {
	if r.Function != nil {
		return hoare.FunctionItem
	}
	return [...]hoare.ItemKind{lang.MainProgram: hoare.TripleItem, lang.Procedure: hoare.ProcItem, lang.Lemma: hoare.LemmaItem}[r.Proc.Kind]
}

// decoration is the pair (s,e), without the marks.
func decoration(e *semantics.Effects) string { return fmt.Sprintf("(%d,%d)", e.State, e.Exceptions) }

// routineDecoration is the one that heads r's term: what its callers see.
// Nothing calls the main program, whose own variables are the state.
func routineDecoration(r *semantics.Routine) string {
	if r.Proc != nil && r.Proc.Kind == lang.MainProgram {
		return decoration(r.Body.Effects)
	}
	return decoration(r.Effects)
}
