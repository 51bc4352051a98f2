package replay

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/ground"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A File is the text of some proofs, and of the schemas that they share.
type File struct {
	functions     []*gallina.Function
	function      map[*f.Func]*gallina.Function
	ground        *ground.Library
	names         map[string]string // of schemas, by their statements
	schemas, body strings.Builder
}

// NewFile returns an empty file about these functions.
func NewFile(functions []*gallina.Function) *File {
	file := &File{
		functions: slices.Concat(functions, bezout), function: map[*f.Func]*gallina.Function{},
		ground: ground.NewLibrary(), names: map[string]string{},
	}
	for _, function := range functions {
		file.function[function.Symbol] = function
	}
	return file
}

// Write appends the caller's own text.
func (file *File) Write(vernacular string) { file.body.WriteString(vernacular) }

// Text returns the whole file.
func (file *File) Text(imports string) string {
	return "From ImpExc Require Import Formulas.\n" +
		"From ImpExc Require Lemmas.\n" +
		imports + "\nLocal Unset Lia Cache.\n\n" + file.ground.Text() + "\n" + file.schemas.String() + "\n" + file.body.String()
}

// schema returns the name of a lemma that has this statement.
func (file *File) schema(statement, tactic string) string {
	if file.names[statement] == "" {
		file.names[statement] = fmt.Sprint("schema'", len(file.names)+1)
		fmt.Fprintf(&file.schemas, "Local Lemma %s : %s.\nProof. %s. Qed.\n", file.names[statement], statement, tactic)
	}
	return file.names[statement]
}

// Add appends a lemma whose statement is the telescope that p proves.
func (file *File) Add(name string, p *Proof) { _ = file.add(name, p) }

func (file *File) add(name string, p *Proof) *Failure {
	w := newWriter(file)
	names, binders := w.declare(p.telescope.Names)
	// The conjunction grows under names, so that no type has to be written or checked twice.
	var conditions lets
	statements, all, proof := []string{"True"}, "True", "I"
	for i, c := range p.telescope.Conditions {
		statement := holds(gallina.Call("implies", w.text(w.imported(c.Context)), w.text(w.imported(c.Goal))))
		proof = w.let(&conditions, gallina.Call("@conj", statement, all, w.bounded(w.condition(c, p.paths[i], p.arguments[i])), proof))
		all = w.let(&conditions, gallina.Call("and", statement, all))
		statements = append(statements, holds(gallina.Call("implies", w.Term(c.Context), w.Term(c.Goal))))
		if len(w.lets)+len(conditions) > maxLets {
			w.fail(tooLong)
		}
		if w.fault != "" {
			return &Failure{i, w.fault}
		}
	}
	slices.Reverse(statements)
	// Coq must open a function before it opens the operator that its body starts with.
	strategy := func(level string) {
		if len(w.unfolded) > 0 {
			fmt.Fprintf(&file.body, "Local Strategy %s [%s].\n", level, strings.Join(w.unfolded, " "))
		}
	}
	strategy("expand")
	// Coq takes cubic time over binders that stand before the colon.
	statement, opening := strings.Join(statements, " /\\\n  "), "Lemmas.eventually _ (fun Q' done' => _)"
	if len(names) > 0 {
		statement = "forall " + strings.Join(binders, "\n  ") + ",\n  " + statement
	}
	fmt.Fprintf(&file.body, "Lemma %s :\n  %s.\nProof.\nrefine (%s).\n", name, statement, lambda(opening, names...))
	rest := slices.Concat(w.lets, conditions)
	for ; len(rest) > maxNested; rest = rest[maxNested:] {
		fmt.Fprintf(&file.body, "refine %s.\n", w.under(rest[:maxNested], "_"))
	}
	fmt.Fprintf(&file.body, "exact_no_check %s.\nQed.\n", w.under(rest, "done' "+proof))
	strategy("transparent")
	return nil
}

// declare returns the identifiers that a telescope binds, and the same with their types.
func (w *writer) declare(telescope []*gallina.Term) (names, binders []string) {
	add := func(name, typ string) { names, binders = append(names, name), append(binders, typed(name, typ)) }
	for _, t := range telescope {
		if add(w.Term(t), gallina.Type(t.Sort())); t.Op != f.OpNamed {
			continue
		}
		if w.equations[t] = w.Fresh("E"); f.Nameable(t.Args[0].Simplified) {
			w.abbreviations[t.Simplified] = t
		}
		add(w.equations[t], equation(t.Sort(), w.Term(t), w.Term(t.Args[0])))
	}
	return names, binders
}

func (w *writer) condition(c gallina.Condition, p *path, r argument) string {
	context, goal, truth := w.text(w.imported(c.Context)), w.imported(c.Goal), w.Fresh("H")
	hypothesis := func(fact *f.Term) string { return w.hypothesis(p, fact, truth) }
	var proof string
	switch {
	case goal.value == f.True:
		return use("regardless", context, w.text(goal), w.equation(goal))
	case r != nil:
		proof = w.back(goal, r.prove(w, hypothesis))
	case p.place(goal.value) != nil:
		proof = w.back(goal, hypothesis(goal.value))
	default:
		proof = use("ex_falso", w.text(goal), hypothesis(f.False))
	}
	return use("implies_intro", context, w.text(goal), lambda(proof, truth))
}
