package semantics

import (
	"slices"

	"github.com/impexc/impexc/lang"
)

// An Equivalence is the translation of an equiv.
type Equivalence struct {
	Decl *lang.Equiv
	// Program has the routines that the equiv reaches, with locations of their
	// own. Its Main has the equiv's variables and precondition, and no body.
	Program     *Program
	Left, Right *Term
	// Printed holds all text printed so far. Each Output term updates it.
	Printed *Location
	// Compared are the locations on which the sides must agree when they end,
	// besides the streams.
	Compared []*Location
}

// These stand for the parts of an equiv's state that have no name in its file.
var (
	printedText   = &lang.Var{Name: "printed.text", Kind: lang.GlobalVar}
	otherVariable = &lang.Var{Name: "other.variable", Kind: lang.GlobalVar}
)

const otherException = "other.exception"

// TranslateEquiv returns the terms of one of a checked program's equivs.
func TranslateEquiv(syntax *lang.Program, decl *lang.Equiv) *Equivalence {
	t := newTranslator(syntax)
	variables := without(decl.Vars, func(v *lang.Var) bool { return v.Type.Base == lang.CmdType })
	e := &Equivalence{Decl: decl, Program: t.program, Printed: t.location(printedText)}
	if len(variables) < len(decl.Vars) {
		variables = append(variables, otherVariable)
		t.newException(otherException, intType)
	}
	s := t.newScope(variables)
	t.program.Main = &Routine{
		Name: decl.Name, Proc: &lang.Proc{Span: decl.Span, Name: decl.Name, Requires: decl.Requires},
		Requires: s.conjuncts(decl.Requires...), Body: identity(unitType), Effects: pure,
	}
	e.Left, e.Right = catching(s.block(decl.Left), t.returning), catching(s.block(decl.Right), t.returning)
	t.program.Main.Locals = s.locals
	for _, d := range syntax.Decls {
		if r := t.routines[d]; r != nil {
			t.program.Routines = append(t.program.Routines, r)
		}
	}
	switch {
	case decl.Relation&lang.WeakForState != 0:
	case decl.Observe != nil:
		e.Compared = asSet(t.locationsOf(decl.Observe))
	default:
		e.Compared = s.visibleState()
	}
	return e
}

// visibleState returns the locations that any command of an equiv could use.
func (s *scope) visibleState() []*Location {
	return asSet(without(slices.Concat(s.locals, s.program.Globals), func(l *Location) bool {
		return l.Var == nil || l.Var.Ghost || l.Var.Kind == lang.BoundVar
	}))
}

// runParam is an unknown term with every effect of a deterministic command.
func (s *scope) runParam(c *lang.RunParam) *Term {
	p := s.program
	state := append(s.visibleState(), p.Consumed, s.location(printedText))
	effects := &Effects{
		State: 2, Exceptions: 1, Marks: MayNotEnd | InputOutput,
		Reads: asSet(append(slices.Clone(state), p.Inputs)), Writes: asSet(append(state, p.Outputs)),
		Throws: without(s.exceptions, func(e *Exception) bool { return e.Decl == nil && e.Name != otherException }),
	}
	return &Term{Kind: Unknown, From: unitType, To: unitType, Name: c.Param.Name, Span: c.Span, Effects: effects}
}

// outputLocations returns what print updates: in an equiv, the text too.
func (s *scope) outputLocations() []*Location {
	if printed := s.program.locations[printedText]; printed != nil {
		return []*Location{s.program.Outputs, printed}
	}
	return []*Location{s.program.Outputs}
}
