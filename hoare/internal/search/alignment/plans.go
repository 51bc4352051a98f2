package alignment

// This file lists the ways to read an equiv, likeliest first.

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/hoare/internal/search/prover"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// A plan has a name for reports, which is empty if there is nothing to say.
type plan struct {
	vcgen.Plan
	method string
}

var sideNames = [...]string{"left", "right"}

var plain = plan{Plan: vcgen.Plan{Fold: true}}

const (
	maxPeeledAlone = 4 // loops of a side that are each unfolded on their own
	maxBound       = 512
)

var (
	proofBounds  = []int{4, 16, 64}
	searchBounds = []int{2, 8, 32}
)

func (d *decision) tryPlans(ctx context.Context) {
	plans, propose := d.plans(ctx), d.Propose
	d.Propose = nil // its candidates come last, since they clutter a simple proof
	for _, guessing := range []bool{false, true} {
		for _, p := range plans {
			repeatsPlain := !guessing && p.method == plain.method
			if d.goesOn() && !repeatsPlain && (guessing || p.Bound == 0) {
				d.try(ctx, p, guessing)
			}
		}
	}
	if d.Propose = propose; propose != nil && d.goesOn() {
		d.try(ctx, plain, true)
	}
}

// tryThoroughly gives the prover's dear stages the plan that came nearest.
func (d *decision) tryThoroughly(ctx context.Context) {
	chosen := plain
	for _, p := range d.plans(ctx) {
		if d.best != nil && p.method == d.best.Method {
			chosen = p
		}
	}
	d.try(ctx, chosen, true)
}

// plans returns those that could make a difference to the plain one.
func (d *decision) plans(ctx context.Context) (plans []plan) {
	unfolded := plan{method: "no loop written out"}
	reading, err := d.equiv.Read(plain.Plan)
	if err != nil {
		return []plan{unfolded}
	}
	first := reading.Product()
	fold, repeating := first.WrittenOut > 0, first.Repeating
	repeats := len(repeating[0])+len(repeating[1]) > 0
	if repeats {
		plans = append(plans, plan{Plan: vcgen.Plan{Fold: fold}})
	}
	if fold {
		plans = append(plans, unfolded)
	}
	if !repeats {
		return plans
	}
	bounded := func(bounds []int) {
		unreachable := func(path *vcgen.Hypothesis) bool {
			return d.decide(ctx, prover.Quick, evidence.NewFacts(path.Formulas()...).Imply(formula.False)).Status == prover.Valid
		}
		for _, bound := range bounds {
			plans = append(plans, plan{vcgen.Plan{Fold: fold, Bound: bound, Unreachable: unreachable}, fmt.Sprintf("unrolled to depth %d", bound)})
		}
	}
	bounded(proofBounds[:1])
	rotations := []bool{false}
	if len(first.Loops[0]) > 0 && len(first.Loops[1]) > 0 {
		rotations = append(rotations, true)
	}
	for _, rotate := range rotations {
		variants := d.peelings(repeating)
		if rotate {
			variants = append(variants, plan{method: "nothing unfolded"},
				plan{vcgen.Plan{Doubled: [2]bool{true, false}}, "two rounds on the left for one on the right"},
				plan{vcgen.Plan{Doubled: [2]bool{false, true}}, "two rounds on the right for one on the left"})
		}
		for _, p := range variants {
			if p.Fold, p.Rotate = fold, rotate; rotate {
				p.method += ", guards moved to the end of each round"
			}
			plans = append(plans, p)
		}
	}
	bounded(proofBounds[1:])
	if deepest := d.largestBound(); deepest > slices.Max(proofBounds) {
		bounded([]int{deepest})
	}
	return plans
}

// largestBound returns the largest number of rounds that the equiv's own integers suggest.
func (d *decision) largestBound() (bound int) {
	lang.Inspect(d.equiv.Terms().Decl, func(n lang.Node) bool {
		if literal, isInt := n.(*lang.IntLit); isInt && literal.Value.IsInt64() && literal.Value.Int64() <= maxBound {
			bound = max(bound, int(literal.Value.Int64())+1)
		}
		return true
	})
	return bound
}

// peelings unfold all that repeats on one side, or one loop or call of it.
func (d *decision) peelings(repeating [2][]*semantics.Term) (plans []plan) {
	add := func(side int, what string, terms ...*semantics.Term) {
		peel := func(s int, t *semantics.Term) bool { return s == side && slices.Contains(terms, t) }
		plans = append(plans, plan{vcgen.Plan{Peel: peel}, sideNames[side] + " side unfolded once" + what})
	}
	for side, terms := range repeating {
		if len(terms) > 0 {
			add(side, "", terms...)
		}
	}
	for side, terms := range repeating {
		for i := 0; len(terms) > 1 && i < min(len(terms), maxPeeledAlone); i++ {
			line, column := d.source().Position(terms[i].Span.Start)
			add(side, fmt.Sprintf(" at %d:%d", line, column), terms[i])
		}
	}
	return plans
}

// tryUnrolling asks the solver for short runs that end differently.
func (d *decision) tryUnrolling(ctx context.Context) {
	d.deadline = time.Now().Add(d.Timeout / 4)
	for _, bound := range searchBounds {
		reading, err := d.equiv.Read(vcgen.Plan{Bound: bound, Truncated: true})
		if err != nil || !d.goesOn() {
			return
		}
		product := reading.Product()
		var differences []*formula.Term
		for _, agreement := range product.Agreements {
			differences = append(differences, formula.Not(agreement.Goal))
		}
		var result prover.Result
		options := prover.Options{Timeout: max(time.Until(d.deadline), time.Millisecond), Seed: d.Seed}
		result, d.err = prover.Satisfy(ctx, d.solver, append(slices.Clip(product.Known), product.Ends, formula.Or(differences...)), options)
		if d.search.TryModel(ctx, product, result.Model); !product.Truncated {
			return
		}
	}
}
