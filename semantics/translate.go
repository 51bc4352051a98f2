package semantics

import (
	"slices"

	"github.com/impexc/impexc/lang"
)

// Translate returns the terms of a checked program. Its Err tells of the
// theorems that have none.
func Translate(syntax *lang.Program) *Program {
	t := newTranslator(syntax)
	for _, decl := range syntax.Decls {
		switch decl := decl.(type) {
		case *lang.Function:
			t.program.Routines = append(t.program.Routines, t.function(decl))
		case *lang.Proc:
			t.program.Routines = append(t.program.Routines, t.proc(decl))
		}
	}
	t.program.Main = t.proc(syntax.Main)
	t.program.Routines = append(t.program.Routines, t.program.Main)
	t.theorems()
	return t.program
}

// A translator holds what all routines of a file share.
type translator struct {
	program       *Program
	locationCount int
	exceptions    []*Exception // those of the file, by index, then private ones
	routines      map[lang.Decl]*Routine

	// The innermost loop or routine catches these, so one of each is enough.
	breaking, continuing, returning *Exception
}

// A scope translates the text of one routine.
type scope struct {
	*translator
	locals []*Location
	// logical is set in annotations, functions and ghost code, where a
	// partial operator is an obligation and does not throw.
	logical bool
	old     bool
}

func newTranslator(syntax *lang.Program) *translator {
	p := &Program{Syntax: syntax, locations: map[*lang.Var]*Location{}}
	t := &translator{program: p, routines: map[lang.Decl]*Routine{}}
	for _, e := range syntax.Exceptions {
		t.newException(e.Name, tupleType(e.Payload)).Decl = e
	}
	t.breaking = t.newException("break", unitType)
	t.continuing = t.newException("continue", unitType)
	t.returning = t.newException("return", unitType)
	p.Globals = t.locationsOf(syntax.Globals)
	p.Inputs = t.newLocation("inputs", lang.Type{Depth: 1})
	p.Consumed = t.newLocation("consumed", lang.Type{})
	p.Outputs = t.newLocation("outputs", lang.Type{Depth: 1})
	p.Inputs.stream, p.Consumed.stream, p.Outputs.stream = true, true, true
	return t
}

func (t *translator) newException(name string, payload *Type) *Exception {
	e := &Exception{Name: name, Payload: payload, index: len(t.exceptions)}
	t.exceptions = append(t.exceptions, e)
	return e
}

func (t *translator) newLocation(name string, of lang.Type) *Location {
	t.locationCount++
	return &Location{Name: name, Type: of, index: t.locationCount - 1}
}

func (t *translator) location(v *lang.Var) *Location {
	l := t.program.locations[v]
	if l == nil {
		l = t.newLocation(v.Name, v.Type)
		l.Var = v
		t.program.locations[v] = l
	}
	return l
}

func (t *translator) locationsOf(vars []*lang.Var) []*Location {
	locations := make([]*Location, len(vars))
	for i, v := range vars {
		locations[i] = t.location(v)
	}
	return locations
}

func (t *translator) newScope(vars []*lang.Var) *scope {
	return &scope{translator: t, locals: t.locationsOf(vars)}
}

func (s *scope) privateInteger(name string) *Location {
	l := s.newLocation(name, lang.Type{})
	s.locals = append(s.locals, l)
	return l
}

func (t *translator) function(f *lang.Function) *Routine {
	if r := t.routines[f]; r != nil {
		return r
	}
	s := t.newScope(f.Vars)
	s.logical = true
	r := &Routine{Name: f.Name, Function: f, Params: t.locationsOf(f.Params), Locals: s.locals, Effects: pure}
	t.routines[f] = r
	r.Requires, r.Measure, r.Body = s.conjuncts(f.Requires...), s.measure(f.Decreases), s.expr(f.Body)
	return r
}

// proc translates p with all of its cycle. A call carries its callee's
// effects, so the cycle is translated again until they stop growing.
func (t *translator) proc(p *lang.Proc) *Routine {
	if r := t.routines[p]; r != nil {
		return r
	}
	cycle, start := []*lang.Proc{p}, pure
	if p.Cycle != 0 {
		cycle = without(t.program.Syntax.Procs, func(q *lang.Proc) bool { return q.Cycle != p.Cycle })
		start = &Effects{Marks: MayNotEnd}
	}
	for _, q := range cycle {
		t.routines[q] = &Routine{Name: q.Name, Proc: q, Params: t.locationsOf(q.Params), Results: t.locationsOf(q.Results), Effects: start}
	}
	for grown := true; grown; {
		grown = false
		for _, q := range cycle {
			r := t.routines[q]
			before := r.Effects
			t.fillProc(r)
			grown = grown || p.Cycle != 0 && !r.Effects.equal(before)
		}
	}
	return t.routines[p]
}

func (t *translator) fillProc(r *Routine) {
	p := r.Proc
	s := t.newScope(p.Vars)
	s.logical = p.Kind == lang.Lemma
	r.Requires, r.Ensures, r.Measure = s.conjuncts(p.Requires...), s.conjuncts(p.Ensures...), s.measure(p.Decreases)
	r.Body = catching(s.block(p.Body), t.returning)
	r.Locals = s.locals

	all := append(effectsOf(slices.Concat(r.Requires, r.Ensures)), r.Effects, r.Body.Effects)
	if r.Measure != nil {
		all = append(all, effectsOf(r.Measure.Parts)...)
	}
	r.Throws = nil
	for _, written := range p.Throws {
		clause := &ThrowsClause{Exception: t.exceptions[written.Exception.Index], Binds: t.locationsOf(written.Binds)}
		if written.Cond != nil {
			clause.Conditions = s.conjuncts(written.Cond)
		}
		r.Throws = append(r.Throws, clause)
		// Callers go by the contract, even where the body throws less.
		all = append(append(all, tag(clause.Exception, written.Span).Effects), effectsOf(clause.Conditions)...)
	}
	local := make(map[*Location]bool, len(r.Locals))
	for _, l := range r.Locals {
		local[l] = true
	}
	r.Effects = join(all...).hiding(func(l *Location) bool { return local[l] })
}

// logically runs translate with partial operators as obligations.
func (s *scope) logically(translate func() *Term) *Term {
	defer func(outer bool) { s.logical = outer }(s.logical)
	s.logical = true
	return translate()
}

func (s *scope) annotations(exprs []lang.Expr) []*Term {
	terms := make([]*Term, len(exprs))
	for i, e := range exprs {
		terms[i] = located(e, s.logically(func() *Term { return s.expr(e) }))
	}
	return terms
}

func (s *scope) conjuncts(clauses ...lang.Expr) []*Term {
	return s.annotations(lang.Conjuncts(clauses...))
}

func (s *scope) measure(m *lang.Measure) *Measure {
	if m == nil {
		return nil
	}
	return &Measure{Span: m.Span, Parts: s.annotations(m.Parts)}
}
