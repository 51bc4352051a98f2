// Package lemma makes the facts that the prover may add to a problem. It is
// trusted: whatever the arguments, each Lemma is true under formula.Eval in
// every model, given a right choice of the witnesses that it introduces.
// Searches only choose which lemmas to ask for.
package lemma

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// A Lemma says that its guard implies its body. The zero Lemma says nothing.
type Lemma struct {
	origin      *Origin
	guard, body *f.Term
}

// An Origin names the function of this package that made something, with the
// arguments and witnesses that a certificate needs to prove it again.
type Origin struct {
	Maker string
	Args  []any
}

func from(maker string, args ...any) *Origin { return &Origin{maker, args} }

func always(origin *Origin, facts ...*f.Term) Lemma { return Lemma{origin, f.True, f.And(facts...)} }

// Origin returns that of a Lemma that is not Empty.
func (l Lemma) Origin() Origin { return *l.origin }

// Empty reports whether l says nothing.
func (l Lemma) Empty() bool { return l.body == nil || l.body == f.True || l.guard == f.False }

// Guard returns the condition under which the Body of l holds.
func (l Lemma) Guard() *f.Term { return l.guard }

// Body returns what l concludes.
func (l Lemma) Body() *f.Term { return l.body }

// Formula returns l as one formula. A witness cannot stand for a value that
// depends on a bound variable, so an l that is not closed says nothing.
func (l Lemma) Formula() *f.Term {
	if l.Empty() || !l.guard.Closed() || !l.body.Closed() {
		return f.True
	}
	return f.Implies(l.guard, l.body)
}

// Whole returns l with its guard moved into the body.
func (l Lemma) Whole() Lemma { return always(l.origin, l.Formula()) }

// Fresh returns a constant that differs from every other term, whatever its name.
func Fresh(name string, sort f.Sort) *f.Term { return f.Apply(&f.Func{Name: name, Result: sort}) }

// Literal returns p if truth is set, and its negation otherwise.
func Literal(p *f.Term, truth bool) *f.Term {
	if truth {
		return p
	}
	return f.Not(p)
}

// IsArrayEquality reports whether t compares arrays. Such a term is like a
// universal quantifier over the index.
func IsArrayEquality(t *f.Term) bool { return t.Op == f.OpEq && t.Args[0].Sort.Depth > 0 }

// Instance applies q to one value. q is a forall or an array equality, used
// where it is true, or an exists, used where it is false.
func Instance(q, at *f.Term) Lemma {
	if IsArrayEquality(q) {
		return Lemma{from("Instance", q, at), q, f.Eq(f.Get(q.Args[0], at), f.Get(q.Args[1], at))}
	}
	universal := q.Op == f.OpForall
	guard := f.And(Literal(q, universal), InRange(q, at))
	if guard == f.False || !q.IsQuantifier() || at.Sort != q.Args[0].Sort {
		return Lemma{}
	}
	return Lemma{from("Instance", q, at), guard, Literal(bodyAt(q, at), universal)}
}

// InRange says that the quantifier q ranges over the value at.
func InRange(q, at *f.Term) *f.Term {
	if len(q.Args) < 4 {
		return f.True
	}
	return f.And(f.Le(q.Args[2], at), f.Lt(at, q.Args[3]))
}

func bodyAt(q, at *f.Term) *f.Term {
	return f.Substitute(q.Args[1], map[*f.Term]*f.Term{q.Args[0]: at})
}

// Witness names a value that makes the forall or array equality q false, or
// the exists q true, if there is one.
func Witness(q *f.Term, name string) (witness *f.Term, l Lemma) {
	if IsArrayEquality(q) {
		a, b, at := q.Args[0], q.Args[1], Fresh(name, f.IntSort)
		differ := f.And(f.InRange(a, at), f.Ne(f.Get(a, at), f.Get(b, at)))
		return at, Lemma{from("Witness", q, at), f.Not(q), f.Or(f.Ne(f.Len(a), f.Len(b)), differ)}
	}
	if !q.IsQuantifier() {
		return nil, Lemma{}
	}
	at, existential := Fresh(name, q.Args[0].Sort), q.Op == f.OpExists
	return at, Lemma{from("Witness", q, at), Literal(q, existential), f.And(InRange(q, at), Literal(bodyAt(q, at), existential))}
}

// Unfold defines an application of a function that has a body. A Boolean one
// is defined only for the case in which it has the given truth.
func Unfold(call *f.Term, truth bool) Lemma {
	domain, body := call.Unfold()
	if call.Sort == f.BoolSort {
		return Lemma{from("Unfold", call, truth), Literal(call, truth), f.Implies(domain, Literal(body, truth))}
	}
	return always(from("Unfold", call, truth), f.Implies(domain, f.Eq(call, body)))
}

const maxComputeSteps = 30_000

// Compute gives the value of t where its arguments are the given constants.
// The Lemma is empty if that takes long.
func Compute(t *f.Term, constants []*f.Term) Lemma {
	evaluator := f.NewEvaluator(nil)
	evaluator.MaxSteps, evaluator.Strict = maxComputeSteps, true
	fixed := Fix(t, constants)
	if fixed.guard == nil || !t.Closed() {
		return Lemma{}
	}
	result, err := evaluator.Eval(t.With(constants))
	if err != nil {
		return Lemma{}
	}
	return Lemma{from("Compute", t, constants), fixed.guard, f.Eq(t, f.Constant(result, t.Sort))}
}

// Fix says that t is the same with other arguments, where those equal its own.
func Fix(t *f.Term, args []*f.Term) Lemma {
	if t.IsQuantifier() || !slices.EqualFunc(t.Args, args, func(own, other *f.Term) bool { return own.Sort == other.Sort }) {
		return Lemma{}
	}
	equal := make([]*f.Term, len(args))
	for i, arg := range args {
		equal[i] = f.Eq(t.Args[i], arg)
	}
	return Lemma{from("Fix", t, args), f.And(equal...), f.Eq(t, t.With(args))}
}
