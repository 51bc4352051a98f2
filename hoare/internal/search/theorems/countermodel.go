package theorems

// This file looks for a countermodel. The solver fills in tables that break
// the claim at some point and meet the givens at some samples. A second query
// then checks the givens everywhere, and yields another sample if one fails.

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/termmodel"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/semantics"
)

// A space is a family of candidates.
type space struct {
	rows       int // of each table
	rounds     int // of each loop
	singletons bool
	effort     prover.Effort
}

const maxRefinements = 12

type search struct {
	*decider
	space
	formats map[string]int
}

func (d *decider) refute(in space) *Countermodel {
	for _, b := range d.Binders {
		if termmodel.Inhabited(b.From) && len(d.Ways(b.To, b.Effects.Exceptions > 0)) == 0 {
			return nil // there is no such binder
		}
	}
	return termmodel.Attempt((&search{d, in, map[string]int{}}).run)
}

// An instance reads terms with a table for each binder.
type instance struct {
	*termmodel.Reader
	tables  map[*semantics.Term]*table
	formats map[string]int // of print, numbered
}

func (s *search) instance(parameters termmodel.Source) *instance {
	r := &instance{tables: map[*semantics.Term]*table{}, formats: s.formats}
	r.Reader = termmodel.NewReader(s.World, s.rounds, s.singletons, r)
	for _, b := range s.Binders {
		r.tables[b] = &table{binder: b, rows: s.rows, parameters: parameters}
	}
	return r
}

func (r *instance) Binder(t *semantics.Term, p termmodel.Point) termmodel.Point {
	return r.tables[t].apply(r, p)
}

// Print lists what was printed, and equal lists are equal texts.
func (r *instance) Print(format string, x termmodel.Datum, text *formula.Term) *formula.Term {
	if r.formats[format] == 0 {
		r.formats[format] = len(r.formats) + 1
	}
	text = formula.Append(text, formula.Int(int64(r.formats[format])))
	for _, leaf := range x {
		switch {
		case leaf.Sort == formula.BoolSort:
			leaf = formula.Ite(leaf, formula.Int(1), formula.Zero)
		case leaf.Sort.Depth > 0:
			leaf = formula.Apply(printedArrays(leaf.Sort), leaf)
		}
		text = formula.Append(text, leaf)
	}
	return text
}

var arrayCodes sync.Map // from a sort to its *formula.Func

// printedArrays numbers the arrays of a sort, in some way.
func printedArrays(sort formula.Sort) *formula.Func {
	f, _ := arrayCodes.LoadOrStore(sort, &formula.Func{Name: "printed", Params: termmodel.Datum{formula.Bound("a", sort)}, Result: formula.IntSort})
	return f.(*formula.Func)
}

// constants gives the values that a model has for termmodel.Symbols(prefix).
func constants(prefix string, model formula.Model) termmodel.Source {
	return func(name string, sort formula.Sort) *formula.Term {
		if v, ok := model[formula.Symbol(prefix+name, sort)]; ok {
			return formula.Constant(v, sort)
		}
		return formula.Default(sort)
	}
}

// argument is any point that e speaks of, before anything is read or printed.
func (r *instance) argument(e semantics.Equation, leaf termmodel.Source) termmodel.Point {
	return r.AnyPoint(e.Left.From, r.Ways(e.Left.From, termmodel.TakesExceptions(e.Relation)), termmodel.State{}, slices.Concat(r.Variables, r.Ghosts), leaf)
}

// compare says that both sides were followed from p as far as they go, that
// both end, and that they agree.
func (r *instance) compare(e semantics.Equation, p termmodel.Point) (followed, end, agreed *formula.Term) {
	a, b := r.Sides(e, p)
	followed = formula.Not(formula.Or(termmodel.Marked(termmodel.Cut, a, b), termmodel.Marked(termmodel.Undefined, a, b)))
	return followed, formula.And(followed, formula.Not(a.When[termmodel.Never]), formula.Not(b.When[termmodel.Never])), termmodel.Agree(a, b, r.Compared(e.Relation))
}

func (r *instance) holds(e semantics.Equation, p termmodel.Point) *formula.Term {
	if !slices.ContainsFunc(p.When, func(c *formula.Term) bool { return c != formula.False }) {
		return formula.True // there is no argument
	}
	followed, _, agreed := r.compare(e, p)
	return formula.And(followed, agreed)
}

func (s *search) run() *Countermodel {
	open := s.instance(termmodel.Symbols("table "))
	if len(s.Ways(s.Claim.Left.From, termmodel.TakesExceptions(s.Claim.Relation))) == 0 {
		return nil
	}
	_, end, agreed := open.compare(s.Claim, open.argument(s.Claim, termmodel.Symbols("start")))
	facts := []*formula.Term{end, formula.Not(agreed)}
	for _, given := range s.Givens {
		for _, way := range s.Ways(given.Left.From, termmodel.TakesExceptions(given.Relation)) {
			for seed := range 2 {
				facts = append(facts, open.holds(given, open.AnyPoint(given.Left.From, []int{way}, termmodel.State{}, s.Variables, scattered(seed))))
			}
		}
	}
	for range maxRefinements {
		model := s.satisfy(facts, s.effort)
		if model == nil {
			return nil
		}
		model = simplest(model, formula.And(facts...))
		concrete, established := s.instance(constants("table ", model)), true
		for _, given := range s.Givens {
			p := concrete.argument(given, termmodel.Symbols("any"))
			if s.Streams != nil {
				p.State = p.State.With(s.Program.Consumed, formula.Symbol("consumed", formula.IntSort))
			}
			holds := evidence.NewFacts().Imply(concrete.holds(given, p))
			result := s.decide(holds, s.effort)
			if result.Evidence.Shows(holds) {
				continue
			}
			if established = false; result.Model == nil {
				return nil
			}
			facts = append(facts, open.holds(given, open.argument(given, constants("any", result.Model))))
		}
		if established {
			return s.evaluate(concrete, model)
		}
	}
	return nil
}

// scattered gives values with no simple relation, which few tables meet by chance.
func scattered(seed int) termmodel.Source {
	n := int64(seed)
	return func(_ string, sort formula.Sort) *formula.Term {
		switch n++; sort {
		case formula.IntSort:
			return formula.Int(n*n*n*int64(7-18*seed) + 4)
		case formula.BoolSort:
			return formula.Bool(n%2 == 0)
		}
		return formula.Default(sort)
	}
}

// simplest moves the values of a model to zero, or else to one, while fact
// stays true. A given often ties two binders, so their like entries also move
// together.
func simplest(model formula.Model, fact *formula.Term) formula.Model {
	trials := 600
	try := func(n int64, group ...*formula.Term) bool {
		trial := maps.Clone(model)
		for _, symbol := range group {
			if n == 0 {
				trial[symbol] = value.Zero(symbol.Sort)
			} else if symbol.Sort == formula.IntSort && value.Sign(model[symbol]) != 0 {
				trial[symbol] = value.Int(n)
			}
		}
		if trials <= 0 || maps.EqualFunc(model, trial, value.Equal) {
			return false
		}
		trials--
		if truth, err := formula.Eval(fact, trial); err != nil || !truth.Bool() {
			return false
		}
		model = trial
		return true
	}
	var moves [][]*formula.Term
	like := map[string]int{}
	for _, symbol := range formula.Symbols(fact) {
		moves = append(moves, []*formula.Term{symbol})
		if entry, _, isEntry := strings.Cut(symbol.Name, ofBinder); isEntry {
			if like[entry] == 0 {
				like[entry], moves = len(moves), append(moves, nil)
			}
			moves[like[entry]] = append(moves[like[entry]], symbol)
		}
	}
	for _, n := range []int64{0, 1, 0} {
		for changed := true; changed; {
			changed = false
			for _, group := range moves {
				changed = try(n, group...) || changed
			}
		}
	}
	return model
}

// evaluate runs both sides in the term evaluator, and returns nil unless they differ.
func (s *search) evaluate(r *instance, model formula.Model) *Countermodel {
	claim := s.Claim
	argument, stdin := r.argument(claim, constants("start", model)), constants("", model)(termmodel.Inputs.Name, termmodel.Inputs.Sort)
	start := r.concrete(argument)
	start.State[s.Program.Inputs] = constant(stdin)
	for _, l := range s.Ghosts {
		start.State[l] = constant(argument.State.Get(l))
	}
	run := func(t *semantics.Term) (semantics.Point, bool) {
		p, outcome := semantics.EvaluateTerm(s.ctx, s.Program, t, start, func(b *semantics.Term, at semantics.Point) semantics.Point {
			return r.concrete(r.tables[b].apply(r, r.symbolic(b.From, at)))
		})
		return p, outcome == semantics.Normal || outcome == semantics.Raised
	}
	left, leftEnds := run(claim.Left)
	right, rightEnds := run(claim.Right)
	if !leftEnds || !rightEnds {
		return nil
	}
	c := &Countermodel{Start: r.situation(claim.Left.From, start), Left: r.situation(claim.Left.To, left), Right: r.situation(claim.Left.To, right)}
	if c.Left.Value == c.Right.Value && (s.Compared(claim.Relation) == nil || c.Left.sameState(c.Right)) {
		return nil
	}
	if left.Unconfirmed || right.Unconfirmed {
		// The evaluator passed over an assumption, so the solver must show that it holds.
		_, end, _ := r.compare(claim, argument)
		if ends := evidence.NewFacts(formula.Eq(termmodel.Inputs, stdin)).Imply(end); !s.decide(ends, s.effort).Evidence.Shows(ends) {
			return nil
		}
	}
	for _, l := range s.Ghosts {
		c.Start.State = append(c.Start.State, Variable{l.Name, start.State[l]})
	}
	for i, stdin := 0, start.State[s.Program.Inputs]; s.Streams != nil && i < stdin.Len(); i++ {
		c.Input = append(c.Input, stdin.At(i))
	}
	for _, b := range s.Binders {
		c.Binders = append(c.Binders, Binder{b.Name, r.tables[b].describe(r)})
	}
	c.Types = s.typeVariables()
	return c
}

// typeVariables says how each type variable was read.
func (s *search) typeVariables() map[string]string {
	reading := "int"
	if s.singletons {
		reading = "unit"
	}
	found := map[string]string{}
	var collect func(*semantics.Type)
	collect = func(t *semantics.Type) {
		if t.Kind == semantics.VariableType {
			found[t.Name] = reading
		} else if t.Left != nil {
			collect(t.Left)
			collect(t.Right)
		}
	}
	for _, t := range append([]*semantics.Term{s.Claim.Left}, s.Binders...) {
		collect(t.From)
		collect(t.To)
	}
	return found
}

func constant(t *formula.Term) value.Value {
	v, err := formula.Eval(t, nil)
	if err != nil {
		panic(fmt.Sprintf("theorems: %v is no constant: %v", t, err))
	}
	return v
}

// concrete evaluates a point that has no symbols.
func (r *instance) concrete(p termmodel.Point) semantics.Point {
	way := slices.IndexFunc(p.When, func(c *formula.Term) bool { return constant(c).Bool() })
	result := semantics.Point{Exception: r.Exceptions[way], State: map[*semantics.Location]value.Value{}}
	for _, leaf := range p.Values[way] {
		result.Values = append(result.Values, constant(leaf))
	}
	for _, l := range r.Variables {
		result.State[l] = constant(p.State.Get(l))
	}
	return result
}

func (r *instance) symbolic(t *semantics.Type, p semantics.Point) termmodel.Point {
	way, s := r.WayOf(p.Exception), termmodel.State{}
	for _, l := range r.Variables {
		s[l] = formula.Constant(p.State[l], l.Type)
	}
	x := termmodel.Zero(r.Carried(t, way))
	for i, v := range p.Values {
		x[i] = formula.Constant(v, x[i].Sort)
	}
	return r.Point(way, x, s)
}

func (r *instance) situation(t *semantics.Type, p semantics.Point) Situation {
	result := Situation{Value: r.show(t, r.symbolic(t, p)), Output: p.Output}
	result.Consumed, _ = p.State[r.Program.Consumed].Int64()
	for i, l := range r.Variables {
		// Only a binder can tell that there is one more location.
		if i < len(r.Variables)-1 || slices.ContainsFunc(r.Binders, func(b *semantics.Term) bool { return b.Effects.State > 0 }) {
			result.State = append(result.State, Variable{l.Name, p.State[l]})
		}
	}
	return result
}
