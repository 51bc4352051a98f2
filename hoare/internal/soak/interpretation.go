package soak

// This file evaluates the sides of a generated theorem under binders that are
// made by hashing. It shares nothing with the model that decides theorems.

import (
	"context"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/impexc/impexc/internal/progen"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A universe is the locations and exceptions of a theorem, and one more of each.
type universe struct {
	*semantics.Conjecture
	program           *semantics.Program
	variables, ghosts []*semantics.Location
	exceptions        []*semantics.Exception
}

func newUniverse(p *semantics.Program, c *semantics.Conjecture) *universe {
	u := &universe{
		Conjecture: c, program: p, variables: []*semantics.Location{{Name: "another"}},
		exceptions: []*semantics.Exception{{Name: "Another", Payload: &semantics.Type{Kind: semantics.UnitType}}},
	}
	for _, v := range slices.Concat(p.Syntax.Globals, c.Syntax.Vars) {
		switch {
		case v.Kind == lang.BoundVar:
		case v.Ghost:
			u.ghosts = append(u.ghosts, p.Location(v))
		default:
			u.variables = append(u.variables, p.Location(v))
		}
	}
	u.collectExceptions(c.Claim.Left)
	u.collectExceptions(c.Claim.Right)
	return u
}

func (u *universe) collectExceptions(t *semantics.Term) {
	if e := t.Exception; e != nil && e.Decl != nil && !slices.Contains(u.exceptions, e) {
		u.exceptions = append(u.exceptions, e)
	}
	if t.Body != nil {
		u.collectExceptions(t.Body)
	}
	for _, part := range t.Parts {
		u.collectExceptions(part)
	}
}

func (u *universe) all() []*semantics.Location { return slices.Concat(u.variables, u.ghosts) }

func comparesState(r lang.Relation) bool   { return r&lang.WeakForState == 0 }
func takesExceptions(r lang.Relation) bool { return r&lang.WeakForExceptions == 0 }

// An interpretation is one meaning for each binder.
type interpretation struct {
	*universe
	seed uint64
}

func someValue(rng *rand.Rand, t lang.Type) value.Value {
	if t == (lang.Type{}) { // few values, so that guards go both ways
		return value.Int(int64(rng.IntN(4) - 1))
	}
	v, _ := interp.ParseValue(progen.Value(rng, t))
	return v
}

// someLeaves takes a type with no sum but bool.
func someLeaves(rng *rand.Rand, t *semantics.Type) []value.Value {
	switch {
	case t.Kind == semantics.UnitType:
		return nil
	case t.IsBool():
		return []value.Value{value.Bool(rng.IntN(2) == 0)}
	case t.Kind == semantics.ProductType:
		return append(someLeaves(rng, t.Left), someLeaves(rng, t.Right)...)
	}
	return []value.Value{someValue(rng, t.Data)}
}

// somePoint has a value of type t, or if allowed an exception, and real variables.
func (in interpretation) somePoint(rng *rand.Rand, t *semantics.Type, exceptional bool) (p semantics.Point, exists bool) {
	empty := t.Kind == semantics.VoidType
	if empty && !exceptional {
		return p, false
	}
	if exceptional && (empty || rng.IntN(2) == 0) {
		p.Exception = in.exceptions[rng.IntN(len(in.exceptions))]
		t = p.Exception.Payload
	}
	p.Values, p.State = someLeaves(rng, t), map[*semantics.Location]value.Value{}
	for _, l := range in.variables {
		p.State[l] = someValue(rng, l.Type)
	}
	return p, true
}

// start returns an argument on which r compares the sides, if there is any.
func (in interpretation) start(r lang.Relation, rng *rand.Rand) (p semantics.Point, exists bool) {
	if p, exists = in.somePoint(rng, in.Claim.Left.From, takesExceptions(r)); exists {
		for _, l := range append([]*semantics.Location{in.program.Inputs}, in.ghosts...) {
			p.State[l] = someValue(rng, l.Type)
		}
	}
	return p, exists
}

func (in interpretation) describe(p semantics.Point, locations []*semantics.Location) string {
	text := fmt.Sprint(p.Values)
	if p.Exception != nil {
		text = "throw " + p.Exception.Name + text
	}
	for _, l := range locations {
		text += fmt.Sprintf(" %s=%v", l.Name, p.State[l])
	}
	return text
}

// binder makes the left side of a given agree with its right side as far as the
// given demands, and no further.
func (in interpretation) binder(b *semantics.Term, at semantics.Point) semantics.Point {
	var seen []*semantics.Location
	if b.Effects.State > 0 {
		seen = in.variables
	}
	hash := fnv.New64()
	fmt.Fprint(hash, b.Name, in.describe(at, seen))
	own, _ := in.somePoint(rand.New(rand.NewPCG(hash.Sum64(), in.seed)), b.To, b.Effects.Exceptions > 0)
	if b.Effects.State < 2 {
		own.State = maps.Clone(at.State)
	}
	for _, given := range in.Givens {
		if given.Left == b && (at.Exception == nil || takesExceptions(given.Relation)) {
			tied := in.binder(given.Right, at)
			if !comparesState(given.Relation) {
				tied.State = own.State
			}
			return tied
		}
	}
	return own
}

// An end is all that a relation compares of a side's result, or one of these.
type end string

const (
	blocked  end = "nothing, as an assumption is false"
	tooLong  end = "nothing within the limit"
	notKnown end = "what cannot be evaluated"
)

func (e end) isResult() bool { return e != blocked && e != tooLong && e != notKnown }

func (in interpretation) ends(ctx context.Context, start semantics.Point, r lang.Relation) (left, right end) {
	evaluate := func(side *semantics.Term) end {
		p, outcome := semantics.EvaluateTerm(ctx, in.program, side, start, in.binder)
		switch {
		case outcome == semantics.Blocked:
			return blocked
		case outcome == semantics.Limit:
			return tooLong
		case p.Unconfirmed || outcome != semantics.Normal && outcome != semantics.Raised:
			return notKnown
		case comparesState(r):
			return end(fmt.Sprintf("%s %q", in.describe(p, append([]*semantics.Location{in.program.Consumed}, in.variables...)), p.Output))
		}
		return end(in.describe(p, nil))
	}
	return evaluate(in.Claim.Left), evaluate(in.Claim.Right)
}
