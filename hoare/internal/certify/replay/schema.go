package replay

import (
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A schema is a lemma about variables, with the arguments to which it is applied.
// Tactics see only schemas, never a user's terms, and a file proves each once.
type schema struct {
	*gallina.Printer
	variables
	binders, args    []string
	premises, proofs []string
}

// variables stand for terms, in order.
type variables struct {
	of    map[*f.Term]*f.Term
	terms []*f.Term
}

func (vs *variables) variable(t *f.Term) *f.Term {
	if vs.of == nil {
		vs.of = map[*f.Term]*f.Term{}
	}
	if vs.of[t] == nil {
		vs.of[t], vs.terms = f.Symbol("v"+strconv.Itoa(len(vs.terms)), t.Sort), append(vs.terms, t)
	}
	return vs.of[t]
}

func newSchema() *schema { return &schema{Printer: gallina.NewPrinter()} }

// parameter adds a variable that stands for a text.
func (s *schema) parameter(typ, arg string) string {
	name := s.Fresh("x")
	s.binders, s.args = append(s.binders, typed(name, typ)), append(s.args, arg)
	return name
}

func (s *schema) assume(premise, proof string) {
	s.premises, s.proofs = append(s.premises, premise), append(s.proofs, proof)
}

// conclude returns the schema's conclusion at its arguments. The tactic gets the whole statement.
func (w *writer) conclude(s *schema, conclusion, tactic string) string {
	binders := append(lists.Map(s.terms, func(t *f.Term) string { return typed(s.Formula(s.of[t]), gallina.Type(t.Sort)) }), s.binders...)
	statement := strings.Join(append(s.premises, conclusion), " -> ")
	if len(binders) > 0 {
		statement = "forall " + strings.Join(binders, " ") + ", " + statement
	}
	return gallina.Call(w.file.schema(statement, tactic), slices.Concat(lists.Map(s.terms, w.formula), s.args, s.proofs)...)
}

const byComputation = "vm_compute; reflexivity"

// computed proves an equation that has no variables.
func (w *writer) computed(sort f.Sort, x, y string) string {
	return w.conclude(newSchema(), equation(sort, x, y), byComputation)
}
