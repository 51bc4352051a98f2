// Package termmodel writes the model of decorated terms as formulas, for one
// conjecture at a time.
//
// Holds is the proof of an equation in that model, for all binders and all
// readings of its type variables. The rest is exported so that the search for
// countermodels reads terms in the same way, with binders of its own.
package termmodel

// This file says what the model holds for one conjecture, and how its values
// and outcomes are written as formulas.

import (
	"maps"
	"slices"
	"strconv"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A World is the locations and exceptions that a conjecture can tell apart.
type World struct {
	*semantics.Conjecture
	Program *semantics.Program
	// Variables are the locations that an equation compares, but for the
	// streams. The last stands for all that are not mentioned.
	Variables []*semantics.Location
	Streams   []*semantics.Location // none, unless something reads or prints
	Ghosts    []*semantics.Location // arbitrary at the start, out of the binders' sight, and never compared
	// entries has, for each location under an old, one that holds its value at
	// the start of the innermost call or side.
	entries map[*semantics.Location]*semantics.Location
	// Exceptions is indexed by way. The last stands for all that are not mentioned.
	Exceptions []*semantics.Exception
	used       map[*semantics.Location]bool // by more than invariants and contracts
	Repeats    bool                         // some term has a loop, a recursion or a quantifier
}

// A way is how a term ends: one of these, or with an exception of the world.
const (
	Normally = iota
	Never
	firstException
)

// Two marks travel with the state.
var (
	// Undefined is set once ghost code, an assumption or a function applies an
	// operator outside its domain. The run goes on.
	Undefined = &semantics.Location{Name: "undefined", Type: formula.BoolSort}
	// Cut is set once a loop or recursion is left unfinished.
	Cut = &semantics.Location{Name: "cut", Type: formula.BoolSort}
)

var (
	unitType = &semantics.Type{Kind: semantics.UnitType}
	intType  = &semantics.Type{Kind: semantics.DataType}
)

// NewWorld gathers what c, a conjecture of p, mentions.
func NewWorld(p *semantics.Program, c *semantics.Conjecture) *World {
	w := &World{
		Conjecture: c, Program: p, Exceptions: make([]*semantics.Exception, firstException),
		used: map[*semantics.Location]bool{}, entries: map[*semantics.Location]*semantics.Location{},
	}
	seen := map[*semantics.Term]bool{}
	for _, e := range append([]semantics.Equation{c.Claim}, c.Givens...) {
		w.collect(e.Left, seen)
		w.collect(e.Right, seen)
	}
	location := UnusedName("other", slices.Concat(p.Syntax.Globals, c.Syntax.Vars), func(v *lang.Var) string { return v.Name })
	exception := UnusedName("Other", p.Syntax.Exceptions, func(e *lang.Exception) string { return e.Name })
	w.Variables = append(w.Variables, &semantics.Location{Name: location})
	w.Exceptions = append(w.Exceptions, &semantics.Exception{Name: exception, Payload: unitType})
	return w
}

// UnusedName returns name, with a number if one of taken has it.
func UnusedName[T any](name string, taken []T, nameOf func(T) string) string {
	candidate := name
	for n := 2; slices.ContainsFunc(taken, func(t T) bool { return nameOf(t) == candidate }); n++ {
		candidate = name + strconv.Itoa(n)
	}
	return candidate
}

func (w *World) collect(t *semantics.Term, seen map[*semantics.Term]bool) {
	if t == nil || seen[t] {
		return
	}
	l := t.Location
	switch {
	case l == nil || w.used[l] || l.Var == nil || l.Var.Kind != lang.GlobalVar && l.Var.Kind != lang.StateVar:
	case l.Var.Ghost:
		w.Ghosts = append(w.Ghosts, l)
	default:
		w.Variables = append(w.Variables, l)
	}
	seen[t], w.used[l] = true, true
	if t.Kind == semantics.Initial && w.entries[l] == nil {
		w.entries[l] = &semantics.Location{Name: "old " + Slot(l), Type: l.Type}
	}
	if t.Exception != nil && !slices.Contains(w.Exceptions, t.Exception) {
		w.Exceptions = append(w.Exceptions, t.Exception)
	}
	if t.Kind == semantics.Input || t.Kind == semantics.Output || l == w.Program.Consumed || l == w.Program.Inputs {
		w.Streams = []*semantics.Location{w.Program.Consumed, w.Program.Outputs}
	}
	if t.Routine != nil {
		w.Repeats = w.Repeats || t.Routine.Cycle() != 0
		w.collect(t.Routine.Body, seen)
	}
	w.Repeats = w.Repeats || t.Kind == semantics.Loop || t.Kind == semantics.Forall || t.Kind == semantics.Exists
	w.collect(t.Body, seen)
	for _, part := range t.Parts {
		w.collect(part, seen)
	}
}

// observable returns all locations that an equation compares.
func (w *World) observable() []*semantics.Location { return slices.Concat(w.Variables, w.Streams) }

// initial returns all locations in which one start can differ from another.
func (w *World) initial() []*semantics.Location { return slices.Concat(w.observable(), w.Ghosts) }

// entered is s at the start of a side or of a call, to which old then refers.
func (w *World) entered(s State) State {
	s = maps.Clone(s)
	for l, entry := range w.entries {
		s[entry] = s.Get(l)
	}
	return s
}

// WayOf returns the way of an exception, or Normally for nil.
func (w *World) WayOf(e *semantics.Exception) int { return slices.Index(w.Exceptions, e) }

// Ways lists how a value of type t, or if asked an exception, can be passed.
// The private exceptions of jumps never leave a block, so they are left out.
func (w *World) Ways(t *semantics.Type, exceptional bool) (ways []int) {
	for way := firstException; exceptional && way < len(w.Exceptions); way++ {
		if w.Exceptions[way].Decl != nil || way == len(w.Exceptions)-1 {
			ways = append(ways, way)
		}
	}
	if Inhabited(t) {
		ways = append(ways, Normally)
	}
	return ways
}

// Inhabited reports whether t has a value, if type variables have.
func Inhabited(t *semantics.Type) bool {
	switch t.Kind {
	case semantics.ProductType:
		return Inhabited(t.Left) && Inhabited(t.Right)
	case semantics.SumType:
		return Inhabited(t.Left) || Inhabited(t.Right)
	}
	return t.Kind != semantics.VoidType
}

// A Datum is a value by its leaves, as in a semantics.Point. So two values
// are equal just where their leaves are.
type Datum []*formula.Term

// Zero has zero, false or [] in each leaf of t.
func Zero(t *semantics.Type) Datum {
	switch t.Kind {
	case semantics.UnitType, semantics.VoidType:
		return nil
	case semantics.ProductType:
		return slices.Concat(Zero(t.Left), Zero(t.Right))
	case semantics.SumType:
		return slices.Concat(Datum{formula.False}, Zero(t.Left), Zero(t.Right))
	}
	return Datum{formula.Default(t.Data)}
}

// Split returns the two parts of a pair, or the two cases of a sum.
func Split[S ~[]E, E any](t *semantics.Type, x S) (left, right S) {
	if t.Kind == semantics.SumType {
		x = x[1:]
	}
	n := len(Zero(t.Left))
	return x[:n], x[n:]
}

func inject(t *semantics.Type, onLeft *formula.Term, left, right Datum) Datum {
	return slices.Concat(Datum{onLeft}, either(onLeft, left, Zero(t.Left)), either(onLeft, Zero(t.Right), right))
}

// either takes a missing datum for one that does not matter.
func either(c *formula.Term, x, y Datum) Datum {
	switch {
	case len(x) == 0:
		return y
	case len(y) == 0:
		return x
	}
	z := make(Datum, len(x))
	for i := range z {
		z[i] = formula.Ite(c, x[i], y[i])
	}
	return z
}

func same(x, y Datum) *formula.Term {
	var parts []*formula.Term
	for i := range min(len(x), len(y)) {
		parts = append(parts, formula.Eq(x[i], y[i]))
	}
	return formula.And(parts...)
}

// A State is never changed in place.
type State map[*semantics.Location]*formula.Term

func (s State) Get(l *semantics.Location) *formula.Term {
	if t := s[l]; t != nil {
		return t
	}
	return formula.Default(l.Type)
}

func (s State) With(l *semantics.Location, t *formula.Term) State {
	changed := maps.Clone(s)
	changed[l] = t
	return changed
}

// A Point is a symbolic member of (X + E) × S, or the lack of a result. It is
// indexed by way: exactly one of When holds, and only that value matters.
type Point struct {
	When   []*formula.Term
	Values []Datum
	State  State
}

// Point returns the one that surely ends in that way.
func (w *World) Point(way int, x Datum, s State) Point {
	p := Point{slices.Repeat([]*formula.Term{formula.False}, len(w.Exceptions)), make([]Datum, len(w.Exceptions)), s}
	p.When[way], p.Values[way] = formula.True, x
	return p
}

// holding replaces the ordinary value.
func (p Point) holding(x Datum) Point {
	p.Values = slices.Clone(p.Values)
	p.Values[Normally] = x
	return p
}

// Choose is yes where c holds, and no elsewhere. It asks only for what it needs.
func Choose(c *formula.Term, yes, no func() Point) Point {
	switch c {
	case formula.True:
		return yes()
	case formula.False:
		return no()
	}
	a, b := yes(), no()
	p := Point{State: State{}}
	for way := range a.When {
		x, y := a.Values[way], b.Values[way]
		if a.When[way] == formula.False {
			x = nil
		} else if b.When[way] == formula.False {
			y = nil
		}
		p.When, p.Values = append(p.When, formula.Ite(c, a.When[way], b.When[way])), append(p.Values, either(c, x, y))
	}
	for _, s := range []State{a.State, b.State} {
		for l := range s {
			p.State[l] = formula.Ite(c, a.State.Get(l), b.State.Get(l))
		}
	}
	return p
}

// then goes on from p where it is ordinary, and passes the rest by.
func (p Point) then(next func(Datum, State) Point) Point {
	return Choose(p.When[Normally], func() Point { return next(p.Values[Normally], p.State) }, func() Point {
		p.When = slices.Clone(p.When)
		p.When[Normally] = formula.False
		return p.holding(nil)
	})
}

// Agree says that two points end alike, and where they end agree on locations.
func Agree(a, b Point, locations []*semantics.Location) *formula.Term {
	var parts []*formula.Term
	for way := range a.When {
		parts = append(parts, formula.Eq(a.When[way], b.When[way]), formula.Implies(a.When[way], same(a.Values[way], b.Values[way])))
	}
	return formula.And(append(parts, formula.Or(a.When[Never], sameAt(a, b, locations...)))...)
}

func sameAt(a, b Point, locations ...*semantics.Location) *formula.Term {
	var parts []*formula.Term
	for _, l := range locations {
		parts = append(parts, formula.Eq(a.State.Get(l), b.State.Get(l)))
	}
	return formula.And(parts...)
}

// Compared returns the locations on which a relation demands agreement.
func (w *World) Compared(r lang.Relation) []*semantics.Location {
	if r&lang.WeakForState != 0 {
		return nil
	}
	return w.observable()
}

// TakesExceptions reports whether a relation speaks of exceptional arguments.
func TakesExceptions(r lang.Relation) bool { return r&lang.WeakForExceptions == 0 }

// Marked says that either point has a mark.
func Marked(mark *semantics.Location, a, b Point) *formula.Term {
	return formula.Or(a.State.Get(mark), b.State.Get(mark))
}
