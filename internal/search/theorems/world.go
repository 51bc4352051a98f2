package theorems

// This file says what the model holds for one conjecture, and how its values
// and outcomes are written as formulas.

import (
	"maps"
	"slices"
	"strconv"

	"github.com/impexc/impexc/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A world is the locations and exceptions that a conjecture can tell apart.
type world struct {
	*semantics.Conjecture
	program *semantics.Program
	// variables are the locations that an equation compares, but for the
	// streams. The last stands for all that are not mentioned.
	variables []*semantics.Location
	streams   []*semantics.Location // none, unless something reads or prints
	ghosts    []*semantics.Location // arbitrary at the start, out of the binders' sight, and never compared
	// entries has, for each location under an old, one that holds its value at
	// the start of the innermost call or side.
	entries map[*semantics.Location]*semantics.Location
	// exceptions is indexed by way. The last stands for all that are not mentioned.
	exceptions []*semantics.Exception
	used       map[*semantics.Location]bool // by more than invariants and contracts
	repeats    bool                         // some term has a loop, a recursion or a quantifier
}

// A way is how a term ends: one of these, or with an exception of the world.
const (
	normally = iota
	never
	firstException
)

// Two marks travel with the state.
var (
	// undefined is set once ghost code, an assumption or a function applies an
	// operator outside its domain. The run goes on.
	undefined = &semantics.Location{Name: "undefined", Type: formula.BoolSort}
	// cut is set once a loop or recursion is left unfinished.
	cut = &semantics.Location{Name: "cut", Type: formula.BoolSort}
)

var (
	unitType = &semantics.Type{Kind: semantics.UnitType}
	intType  = &semantics.Type{Kind: semantics.DataType}
)

func newWorld(p *semantics.Program, c *semantics.Conjecture) *world {
	w := &world{
		Conjecture: c, program: p, exceptions: make([]*semantics.Exception, firstException),
		used: map[*semantics.Location]bool{}, entries: map[*semantics.Location]*semantics.Location{},
	}
	seen := map[*semantics.Term]bool{}
	for _, e := range append([]semantics.Equation{c.Claim}, c.Givens...) {
		w.survey(e.Left, seen)
		w.survey(e.Right, seen)
	}
	location := unusedName("other", slices.Concat(p.Syntax.Globals, c.Syntax.Vars), func(v *lang.Var) string { return v.Name })
	exception := unusedName("Other", p.Syntax.Exceptions, func(e *lang.Exception) string { return e.Name })
	w.variables = append(w.variables, &semantics.Location{Name: location})
	w.exceptions = append(w.exceptions, &semantics.Exception{Name: exception, Payload: unitType})
	return w
}

func unusedName[T any](name string, taken []T, nameOf func(T) string) string {
	candidate := name
	for n := 2; slices.ContainsFunc(taken, func(t T) bool { return nameOf(t) == candidate }); n++ {
		candidate = name + strconv.Itoa(n)
	}
	return candidate
}

func (w *world) survey(t *semantics.Term, seen map[*semantics.Term]bool) {
	if t == nil || seen[t] {
		return
	}
	l := t.Location
	switch {
	case l == nil || w.used[l] || l.Var == nil || l.Var.Kind != lang.GlobalVar && l.Var.Kind != lang.StateVar:
	case l.Var.Ghost:
		w.ghosts = append(w.ghosts, l)
	default:
		w.variables = append(w.variables, l)
	}
	seen[t], w.used[l] = true, true
	if t.Kind == semantics.Initial && w.entries[l] == nil {
		w.entries[l] = &semantics.Location{Name: "old " + slot(l), Type: l.Type}
	}
	if t.Exception != nil && !slices.Contains(w.exceptions, t.Exception) {
		w.exceptions = append(w.exceptions, t.Exception)
	}
	if t.Kind == semantics.Input || t.Kind == semantics.Output || l == w.program.Consumed || l == w.program.Inputs {
		w.streams = []*semantics.Location{w.program.Consumed, w.program.Outputs}
	}
	if t.Routine != nil {
		w.repeats = w.repeats || t.Routine.Cycle() != 0
		w.survey(t.Routine.Body, seen)
	}
	w.repeats = w.repeats || t.Kind == semantics.Loop || t.Kind == semantics.Forall || t.Kind == semantics.Exists
	w.survey(t.Body, seen)
	for _, part := range t.Parts {
		w.survey(part, seen)
	}
}

// observable returns all locations that an equation compares.
func (w *world) observable() []*semantics.Location { return slices.Concat(w.variables, w.streams) }

// initial returns all locations in which one start can differ from another.
func (w *world) initial() []*semantics.Location { return slices.Concat(w.observable(), w.ghosts) }

// entered is s at the start of a side or of a call, to which old then refers.
func (w *world) entered(s state) state {
	s = maps.Clone(s)
	for l, entry := range w.entries {
		s[entry] = s.get(l)
	}
	return s
}

func (w *world) wayOf(e *semantics.Exception) int { return slices.Index(w.exceptions, e) }

// ways lists how a value of type t, or if asked an exception, can be passed.
// The private exceptions of jumps never leave a block, so they are left out.
func (w *world) ways(t *semantics.Type, exceptional bool) (ways []int) {
	for way := firstException; exceptional && way < len(w.exceptions); way++ {
		if w.exceptions[way].Decl != nil || way == len(w.exceptions)-1 {
			ways = append(ways, way)
		}
	}
	if inhabited(t) {
		ways = append(ways, normally)
	}
	return ways
}

func inhabited(t *semantics.Type) bool {
	switch t.Kind {
	case semantics.ProductType:
		return inhabited(t.Left) && inhabited(t.Right)
	case semantics.SumType:
		return inhabited(t.Left) || inhabited(t.Right)
	}
	return t.Kind != semantics.VoidType
}

// A datum is a value by its leaves, as in a semantics.Point. So two values
// are equal just where their leaves are.
type datum []*formula.Term

func zero(t *semantics.Type) datum {
	switch t.Kind {
	case semantics.UnitType, semantics.VoidType:
		return nil
	case semantics.ProductType:
		return slices.Concat(zero(t.Left), zero(t.Right))
	case semantics.SumType:
		return slices.Concat(datum{formula.False}, zero(t.Left), zero(t.Right))
	}
	return datum{formula.Default(t.Data)}
}

// split returns the two parts of a pair, or the two cases of a sum.
func split[S ~[]E, E any](t *semantics.Type, x S) (left, right S) {
	if t.Kind == semantics.SumType {
		x = x[1:]
	}
	n := len(zero(t.Left))
	return x[:n], x[n:]
}

func inject(t *semantics.Type, onLeft *formula.Term, left, right datum) datum {
	return slices.Concat(datum{onLeft}, either(onLeft, left, zero(t.Left)), either(onLeft, zero(t.Right), right))
}

// either takes a missing datum for one that does not matter.
func either(c *formula.Term, x, y datum) datum {
	switch {
	case len(x) == 0:
		return y
	case len(y) == 0:
		return x
	}
	z := make(datum, len(x))
	for i := range z {
		z[i] = formula.Ite(c, x[i], y[i])
	}
	return z
}

func same(x, y datum) *formula.Term {
	var parts []*formula.Term
	for i := range min(len(x), len(y)) {
		parts = append(parts, formula.Eq(x[i], y[i]))
	}
	return formula.And(parts...)
}

// A state is never changed in place.
type state map[*semantics.Location]*formula.Term

func (s state) get(l *semantics.Location) *formula.Term {
	if t := s[l]; t != nil {
		return t
	}
	return formula.Default(l.Type)
}

func (s state) with(l *semantics.Location, t *formula.Term) state {
	changed := maps.Clone(s)
	changed[l] = t
	return changed
}

// A point is a symbolic member of (X + E) × S, or the lack of a result. It is
// indexed by way: exactly one of when holds, and only that value matters.
type point struct {
	when   []*formula.Term
	values []datum
	state  state
}

func (w *world) point(way int, x datum, s state) point {
	p := point{slices.Repeat([]*formula.Term{formula.False}, len(w.exceptions)), make([]datum, len(w.exceptions)), s}
	p.when[way], p.values[way] = formula.True, x
	return p
}

// holding replaces the ordinary value.
func (p point) holding(x datum) point {
	p.values = slices.Clone(p.values)
	p.values[normally] = x
	return p
}

// choose is yes where c holds, and no elsewhere. It asks only for what it needs.
func choose(c *formula.Term, yes, no func() point) point {
	switch c {
	case formula.True:
		return yes()
	case formula.False:
		return no()
	}
	a, b := yes(), no()
	p := point{state: state{}}
	for way := range a.when {
		x, y := a.values[way], b.values[way]
		if a.when[way] == formula.False {
			x = nil
		} else if b.when[way] == formula.False {
			y = nil
		}
		p.when, p.values = append(p.when, formula.Ite(c, a.when[way], b.when[way])), append(p.values, either(c, x, y))
	}
	for _, s := range []state{a.state, b.state} {
		for l := range s {
			p.state[l] = formula.Ite(c, a.state.get(l), b.state.get(l))
		}
	}
	return p
}

// then goes on from p where it is ordinary, and passes the rest by.
func (p point) then(next func(datum, state) point) point {
	return choose(p.when[normally], func() point { return next(p.values[normally], p.state) }, func() point {
		p.when = slices.Clone(p.when)
		p.when[normally] = formula.False
		return p.holding(nil)
	})
}

// agree says that two points end alike, and where they end agree on locations.
func agree(a, b point, locations []*semantics.Location) *formula.Term {
	var parts []*formula.Term
	for way := range a.when {
		parts = append(parts, formula.Eq(a.when[way], b.when[way]), formula.Implies(a.when[way], same(a.values[way], b.values[way])))
	}
	return formula.And(append(parts, formula.Or(a.when[never], sameAt(a, b, locations...)))...)
}

func sameAt(a, b point, locations ...*semantics.Location) *formula.Term {
	var parts []*formula.Term
	for _, l := range locations {
		parts = append(parts, formula.Eq(a.state.get(l), b.state.get(l)))
	}
	return formula.And(parts...)
}

// compared returns the locations on which a relation demands agreement.
func (w *world) compared(r lang.Relation) []*semantics.Location {
	if r&lang.WeakForState != 0 {
		return nil
	}
	return w.observable()
}

func takesExceptions(r lang.Relation) bool { return r&lang.WeakForExceptions == 0 }

func marked(mark *semantics.Location, a, b point) *formula.Term {
	return formula.Or(a.state.get(mark), b.state.get(mark))
}
