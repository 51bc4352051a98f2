package annotate

// This file tells which parts of a proof come from inferred annotations. Those
// have no text in the source, and all that belongs to one owner shares a span.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// spanIn returns the span of all that is inferred for an owner: a loop's word
// do, or a routine's name.
func spanIn(owner lang.Node) lang.Span {
	switch owner := owner.(type) {
	case *lang.While:
		return owner.Do
	case *lang.For:
		return owner.Do
	}
	return core.NameSpan(owner)
}

// Origins are the inferred annotations in the proof of one routine.
type Origins struct {
	// Annotations are those of the routine, and of the loops that it runs.
	Annotations []Annotation
	// Clauses has the inferred conjunct or measure behind each condition that has one.
	Clauses map[*vcgen.Condition]string
}

// OriginsIn finds in a proof the annotations that were inferred for its program.
func OriginsIn(proof *vcgen.Proof, annotations []Annotation) Origins {
	o := Origins{Clauses: map[*vcgen.Condition]string{}}
	for _, a := range annotations {
		runs := func(cut *vcgen.Cut) bool { return cut.Term.Loop != nil && cut.Term.Loop.Cmd == a.Owner }
		if i := slices.IndexFunc(proof.Cuts, runs); i >= 0 {
			o.add(proof, a, proof.Cuts[i].Term.Loop.Invariants)
		} else if a.Owner == core.DeclOf(proof.Routine) {
			o.add(proof, a, nil)
		}
	}
	return o
}

// add takes the terms of all the invariants of a's owner, written or not.
func (o *Origins) add(proof *vcgen.Proof, a Annotation, invariants []*semantics.Term) {
	o.Annotations = append(o.Annotations, a)
	at, recursive := spanIn(a.Owner), a.Owner == core.DeclOf(proof.Routine)
	conjuncts := slices.DeleteFunc(slices.Clone(invariants), func(t *semantics.Term) bool { return t.Span != at })
	established := 0
	for _, c := range proof.Conditions {
		switch {
		case recursive && c.Kind == lang.Termination && c.Term.Routine != nil:
			o.Clauses[c] = a.decreases()
		case c.At != at:
		case c.Kind == lang.InvariantOnEntry || c.Kind == lang.InvariantPreserved:
			// The rule of loops asks for each conjunct in turn, and skips none.
			o.Clauses[c] = textOf(conjuncts[established%len(conjuncts)])
			established++
		default: // the measure falls, or a part of some clause is defined
			if i := slices.IndexFunc(conjuncts, func(t *semantics.Term) bool { return hasPart(t, c.Term) }); i >= 0 {
				o.Clauses[c] = textOf(conjuncts[i])
			} else if len(a.Measure) > 0 {
				o.Clauses[c] = a.decreases()
			}
		}
	}
}

func textOf(conjunct *semantics.Term) string { return lang.ExprString(conjunct.Node.(lang.Expr)) }

func hasPart(t, part *semantics.Term) bool {
	if t.Kind == semantics.Located {
		t = t.Body
	}
	return t == part || slices.ContainsFunc(t.Parts, func(inner *semantics.Term) bool { return hasPart(inner, part) })
}

// Covers reports whether a span is that of something inferred.
func (o Origins) Covers(span lang.Span) bool {
	return slices.ContainsFunc(o.Annotations, func(a Annotation) bool { return spanIn(a.Owner) == span })
}

// Ghost returns the text of a step's command if that was inferred, and otherwise "".
func (o Origins) Ghost(step *vcgen.Step) string {
	if ghost, ok := step.Term.Node.(*lang.Ghost); ok && o.Covers(ghost.Span) {
		return savingText(ghost)
	}
	return ""
}
