package replay

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/formulatest"
	"github.com/impexc/impexc/hoare/internal/solvertest"
)

func (b *builder) prove(ctx context.Context, t *testing.T) (*Proof, error) {
	t.Helper()
	p := &Prover{Solver: solvertest.Start(t), Timeout: time.Minute, Jobs: 2, Functions: b.functions}
	return p.Prove(ctx, b.Telescope)
}

func TestALongPathIsProvedInSlices(t *testing.T) {
	built := newBuilder()
	context, count := built.name(gallina.Node(f.OpAnd, gallina.True, built.lift(f.Lt(f.Zero, u)))), built.lift(u)
	var facts []*gallina.Term
	for step := range 150 {
		count = built.name(gallina.Node(f.OpAdd, count, built.lift(f.One)))
		facts = append(facts, gallina.Node(f.OpNot, built.lift(f.Le(count.Simplified, f.Symbol(fmt.Sprint("x", step), f.IntSort)))))
		context = built.name(gallina.Node(f.OpAnd, context, built.name(facts[step])))
	}
	next := f.Add(count.Simplified, f.One)
	for _, goal := range append(facts, built.lift(f.Lt(f.Symbol("x149", f.IntSort), next)), built.lift(f.Le(f.Zero, f.Mul(next, next)))) {
		built.Conditions = append(built.Conditions, gallina.Condition{Context: context, Goal: goal})
	}
	proof, err := built.prove(t.Context(), t)
	if err != nil {
		t.Fatal(err)
	}
	if slices.ContainsFunc(proof.arguments[:len(facts)], func(r argument) bool { return r != nil }) {
		t.Error("a goal that is a fact was not found on sight")
	}
	if slices.ContainsFunc(proof.arguments[len(facts):], func(r argument) bool { return len(r.(*refutation).originals) == 0 }) {
		t.Error("a goal near the end of the path was not proved on a slice")
	}
	built.check(t, proof)
}

func TestAChainOfJoinsIsProvedByIntervals(t *testing.T) {
	built, count := newBuilder(), u
	for step := range 90 {
		count = f.Named("count", f.Ite(f.Lt(count, v), f.Add(count, f.One), f.Sub(f.Mul(f.Int(2), f.Int(int64(step%2))), f.Neg(count))))
	}
	built.require(f.Named("goal", f.Le(count, f.Int(140))), f.Named("fact", f.And(f.Lt(v, m), f.Lt(u, f.Int(6)))))
	proof, err := built.prove(t.Context(), t)
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := proof.arguments[0].(intervals); !ok {
		t.Errorf("it was proved by a %T", proof.arguments[0])
	}
	built.check(t, proof)
}

func TestFrameOfARecursionUnderAQuantifier(t *testing.T) {
	array, n := formulatest.Sum.Params[0], formulatest.Sum.Params[1]
	good := &f.Func{Name: "good", Params: []*f.Term{array, n}, Result: f.BoolSort, Recursive: true, Domain: f.Le(f.Zero, n)}
	good.Body = f.Or(f.Eq(n, f.Zero), f.And(f.Lt(f.Zero, f.Get(array, f.Sub(n, f.One))), f.Forall(i, f.Apply(good, array, i), f.Zero, n)))
	built := newBuilder()
	built.declare(good, n)
	built.require(f.Apply(good, f.Set(a, u, v), u), f.Le(f.Zero, u), f.Apply(good, a, u))
	proof, err := built.prove(t.Context(), t)
	if err != nil {
		t.Fatal(err)
	}
	built.check(t, proof)
}

func TestFailuresSayWhereAndWhy(t *testing.T) {
	n := formulatest.Sum.Params[1]
	doubled := &f.Func{Name: "doubled", Params: []*f.Term{n}, Result: f.IntSort, Recursive: true}
	doubled.Body = f.Ite(f.Le(n, f.Zero), f.One, f.Mul(f.Big(new(big.Int).Lsh(f.One.Value, 1000)), f.Apply(doubled, f.Sub(n, f.One))))
	for reason, goal := range map[string]*f.Term{
		"the prover did not prove it in the form that Coq gives it": f.Lt(u, v),
		"it computes numbers of more than 2048 bits":                f.Lt(f.Zero, f.Apply(doubled, f.Int(3))),
	} {
		built := newBuilder()
		built.declare(doubled, n)
		built.require(f.Le(u, v), f.Lt(u, v))
		built.require(goal)
		var failure *Failure
		if _, err := built.prove(t.Context(), t); !errors.As(err, &failure) || *failure != (Failure{1, reason}) {
			t.Errorf("%v: got %#v, want %s", goal, err, reason)
		}
	}
}

func TestCancellingIsNoFailure(t *testing.T) {
	built := newBuilder()
	built.require(f.Le(u, v), f.Lt(u, v))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := built.prove(ctx, t); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
