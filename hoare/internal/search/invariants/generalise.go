package invariants

// This file turns what is needed at the end of a loop into claims about its
// middle: a bound becomes the counter, and a fact about one element becomes a
// fact about the part of the array that is done.

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
)

const (
	maxClaims   = 1500
	maxCounters = 4
)

func integers(params []*f.Term) []*f.Term {
	return slices.DeleteFunc(slices.Clone(params), func(t *f.Term) bool { return t.Sort != f.IntSort })
}

// counters returns the written integers, those that the program compares first.
func (l *loop) counters() []*f.Term {
	var counters []*f.Term
	for _, atom := range l.clues.atoms {
		for _, param := range integers(l.written) {
			if !costly(atom) && mentions(atom, []*f.Term{param}) && !slices.Contains(l.clues.seeds, atom) {
				addNew(&counters, maxCounters, param)
			}
		}
	}
	addNew(&counters, maxCounters, integers(l.written)...)
	return counters
}

// progress returns terms that may say how far the loop has come towards limit.
func (l *loop) progress(limit *f.Term) []*f.Term {
	var terms []*f.Term
	for _, i := range l.counters() {
		if terms = append(terms, i, f.Add(i, f.One), f.Sub(i, f.One)); !mentions(limit, integers(l.written)) {
			terms = append(terms, f.Sub(limit, i))
		}
	}
	for _, param := range l.written {
		if param.Sort.Depth > 0 {
			terms = append(terms, f.Len(param))
		}
	}
	return terms
}

func (l *loop) generalise() {
	seen := map[*f.Term]bool{f.True: true, f.False: true}
	l.clues.claims = nil
	ring := lemma.NewRing()
	add := func(claims ...*f.Term) {
		for _, claim := range claims {
			claim = tidy(ring, claim)
			idle := hasQuantifier(claim) && !readsArray(claim) && !callsFunction(claim) && !has(claim, f.OpMod) && !has(claim, f.OpDivides)
			if !idle && !seen[claim] && len(l.clues.claims) < maxClaims && mentions(claim, l.written) {
				seen[claim], l.clues.claims = true, append(l.clues.claims, claim)
			}
		}
	}
	add(l.clues.seeds...)
	for _, seed := range l.clues.seeds {
		if costly(seed) && !polynomialBound(seed) && !plainUnderReads(seed) {
			add(l.withCounter(seed)...)
		}
	}
	for _, seed := range l.clues.seeds {
		if costly(seed) && (comparison(seed) || seed.Op == f.OpDivides) && !readsArray(seed) {
			add(l.withSibling(seed)...)
		}
	}
	quantified := slices.ContainsFunc(l.clues.seeds, hasQuantifier)
	for _, atom := range l.clues.atoms {
		if readsArray(atom) || costly(atom) && quantified {
			add(atom, f.Not(atom))
			add(l.overDonePart(atom)...)
			add(l.overDonePart(f.Not(atom))...)
		}
	}
	// An inner loop mends a claim at one place, or works on one row: the outer
	// counter's instance of it.
	for _, seed := range l.clues.seeds {
		if seed.Op == f.OpForall && seed.Args[0].Sort == f.IntSort && seed.Args[1].Op == f.OpForall {
			for _, moving := range l.counters() {
				add(exceptAt(seed, moving)...)
			}
			for _, outer := range integers(l.steady) {
				add(l.withCounter(f.Substitute(seed.Args[1], map[*f.Term]*f.Term{seed.Args[0]: outer}))...)
			}
		}
	}
}

func polynomialBound(seed *f.Term) bool {
	return (seed.Op == f.OpLt || seed.Op == f.OpLe) && !callsFunction(seed)
}

// plainUnderReads reports whether seed is a linear fact under conditions that
// have no limit to move, as is the range of an index after a test of an element.
func plainUnderReads(seed *f.Term) bool {
	if seed.Op != f.OpImplies || hasQuantifier(seed) || callsFunction(seed) {
		return false
	}
	for seed.Op == f.OpImplies {
		seed = seed.Args[1]
	}
	return !costly(seed)
}

// exceptAt returns a claim about pairs of indices, with one of them kept from a place.
func exceptAt(claim, place *f.Term) (claims []*f.Term) {
	inner := claim.Args[1]
	for _, index := range []*f.Term{inner.Args[0], claim.Args[0]} {
		if index.Sort == f.IntSort {
			claims = append(claims, withArg(claim, 1, withArg(inner, 1, f.Implies(f.Ne(index, place), inner.Args[1]))))
		}
	}
	return claims
}

func has(t *f.Term, op f.Op) (found bool) {
	f.Walk(func(part *f.Term) bool { found = found || part.Op == op; return !found }, t)
	return found
}

func hasQuantifier(t *f.Term) bool { return has(t, f.OpForall) || has(t, f.OpExists) }
func readsArray(t *f.Term) bool    { return has(t, f.OpGet) }
func callsFunction(t *f.Term) bool { return has(t, f.OpApply) }

// withSibling returns seed with written variables in the places of others, or of
// what they come to equal at the end: n < hi^2 for n < (lo + 1)^2. A congruence
// may change in two places, since few false ones survive a run.
func (l *loop) withSibling(seed *f.Term) (claims []*f.Term) {
	if seed.Op == f.OpEq {
		for side, remainder := range seed.Args {
			if remainder.Op == f.OpMod {
				congruence := f.Divides(remainder.Args[1], f.Sub(seed.Args[1-side], remainder.Args[0]))
				return append([]*f.Term{congruence}, l.withSibling(congruence)...)
			}
		}
		return nil // equations come from the states
	}
	once := func(t *f.Term) (variants []*f.Term) {
		f.Walk(func(part *f.Term) bool {
			shifted := (part.Op == f.OpAdd || part.Op == f.OpSub) && part.Args[1] == f.One && slices.Contains(l.written, part.Args[0])
			if shifted || t.Op == f.OpDivides && (part == f.One || slices.Contains(l.written, part)) {
				for _, v := range integers(l.written) {
					variants = append(variants, f.Substitute(t, map[*f.Term]*f.Term{part: v}))
				}
			}
			return true
		}, t)
		return variants
	}
	claims = once(seed)
	for _, claim := range claims {
		if claim.Op == f.OpDivides {
			claims = append(claims, once(claim)...)
		}
	}
	return claims
}

// withCounter returns seed with a limit replaced by the loop's progress: one
// end of one range, or a term wherever it stands.
func (l *loop) withCounter(seed *f.Term) []*f.Term {
	claims := l.withRange(seed)
	quantified := len(claims) > 0
	f.Walk(func(t *f.Term) bool {
		for i, limit := range t.Args {
			isLimit := limit.Op == f.OpLen || slices.Contains(l.steady, limit) || limit.Op == f.OpInt && t.Op == f.OpApply
			if !isLimit || quantified && t.Op != f.OpApply && !t.IsQuantifier() || limit.Sort != f.IntSort || !limit.Closed() {
				continue
			}
			for _, far := range l.progress(limit) {
				if limit.Op != f.OpInt {
					claims = append(claims, f.Substitute(seed, map[*f.Term]*f.Term{limit: far}))
				}
				if t.Op == f.OpApply && t.Closed() {
					claims = append(claims, f.Substitute(seed, map[*f.Term]*f.Term{t: withArg(t, i, far)}))
				}
			}
		}
		return true
	}, seed)
	return claims
}

func withArg(t *f.Term, i int, arg *f.Term) *f.Term {
	args := slices.Clone(t.Args)
	args[i] = arg
	return t.With(args)
}

// withRange moves one end of one range in t.
func (l *loop) withRange(t *f.Term) (variants []*f.Term) {
	if t.Sort != f.BoolSort {
		return nil
	}
	if t.IsQuantifier() {
		for end := len(t.Args) - 1; end >= 2; end-- {
			for _, far := range l.progress(t.Args[3]) {
				variants = append(variants, withArg(t, end, far))
			}
		}
	}
	for i, arg := range t.Args {
		for _, variant := range l.withRange(arg) {
			variants = append(variants, withArg(t, i, variant))
		}
	}
	return variants
}

// overDonePart takes a fact about one round, and claims it of the earlier rounds.
func (l *loop) overDonePart(fact *f.Term) []*f.Term {
	var claims []*f.Term
	k := f.Bound("k", f.IntSort)
	for _, i := range l.counters() {
		if !mentions(fact, []*f.Term{i}) {
			continue
		}
		body := f.Substitute(fact, map[*f.Term]*f.Term{i: k})
		next, ranges := f.Add(i, f.One), [][]*f.Term{{f.Zero, i}}
		if start := l.start(i); start != nil {
			ranges = append(ranges, []*f.Term{start, i}, []*f.Term{f.Sub(start, f.One), i}, []*f.Term{next, f.Add(start, f.One)})
			if f.Substitute(fact, map[*f.Term]*f.Term{f.Sub(i, f.One): k}) != fact { // it looks back, as at the top of a stack
				ranges = append(ranges, []*f.Term{f.Add(start, f.One), next})
			}
		}
		for _, bounds := range ranges {
			claims = append(claims, f.Forall(k, body, bounds...))
		}
	}
	return claims
}

// readWrites seeds, for each array that a round changes, that the part done
// holds what the round writes, and that the rest is as it was.
func (l *loop) readWrites(atHead *reader, after, before []*f.Term) {
	k, unchanged := f.Bound("k", f.IntSort), map[*f.Term]*f.Term{}
	for _, param := range l.written {
		if start := l.start(param); start != nil && param.Sort.Depth > 0 {
			unchanged[param] = start
		}
	}
	for i, array := range l.Params {
		if array.Sort.Depth == 0 || after[i] == before[i] || !slices.Contains(l.written, array) {
			continue
		}
		if updated := atHead.rewrite(after[i]); updated != nil {
			for _, index := range writtenIndices(updated) {
				if stored := f.Substitute(element(updated, index), unchanged); sayable(stored) {
					at := index
					if index.Op == f.OpLen && len(l.counters()) > 0 {
						at = l.counters()[0] // appending keeps step with the counter
					}
					addNew(&l.clues.seeds, maxSeeds, l.overDonePart(f.Eq(f.Get(array, at), stored))...)
				}
			}
		}
		if start := unchanged[array]; start != nil {
			addNew(&l.clues.seeds, maxSeeds, f.Forall(k, f.Eq(f.Get(array, k), element(start, k)), f.Zero, f.Len(array)))
			counters := l.counters()
			if len(counters) > 1 { // two counters that meet leave the middle
				addNew(&l.clues.seeds, maxSeeds,
					f.Forall(k, f.Eq(f.Get(array, k), element(start, k)), counters[0], f.Add(counters[1], f.One)),
					f.Forall(k, f.Eq(f.Get(array, k), element(start, k)), counters[1], f.Add(counters[0], f.One)))
			} else if len(counters) == 1 {
				addNew(&l.clues.seeds, maxSeeds, f.Forall(k, f.Eq(f.Get(array, k), element(start, k)), counters[0], f.Sub(f.Len(array), counters[0])))
			}
		}
	}
}

func writtenIndices(array *f.Term) []*f.Term {
	switch array.Op {
	case f.OpSet:
		return append(writtenIndices(array.Args[0]), array.Args[1])
	case f.OpAppend:
		return []*f.Term{f.Len(array.Args[0])}
	case f.OpIte:
		return append(writtenIndices(array.Args[1]), writtenIndices(array.Args[2])...)
	}
	return nil
}

// findCalls adds to the program's calls those with written variables for one
// or two of their arguments, and with the next value of a counter.
func (l *loop) findCalls() {
	const most = 60
	variables := integers(l.written)
	for _, i := range l.counters() {
		if slices.ContainsFunc(l.clues.calls, callsFunction) {
			variables = append(variables, f.Add(i, f.One), f.Sub(i, f.One))
		}
	}
	for round := range 2 {
		for _, call := range slices.Clone(l.clues.calls) {
			for i, arg := range call.Args {
				if arg.Sort != f.IntSort || round > 0 && mentions(arg, l.written) {
					continue
				}
				for _, v := range variables {
					if variant := withArg(call, i, v); variant.Op == call.Op && !slices.Contains(call.Args, v) && !l.hasMirror(variant) && (round == 0 || v.Op == f.OpSymbol) {
						addNew(&l.clues.calls, most, variant)
					}
				}
			}
		}
	}
}

func (l *loop) hasMirror(call *f.Term) bool {
	return call.Op == f.OpGcd && slices.Contains(l.clues.calls, f.Gcd(call.Args[1], call.Args[0]))
}

// scalings claims that written variables are others times a power, and that those
// which are divide the rest.
func (l *loop) scalings(predicates []*f.Func) (claims []*f.Term) {
	for _, predicate := range predicates {
		for _, v := range integers(l.written) {
			for _, base := range append([]*f.Term{f.One}, integers(l.steady)...) {
				claim := f.Apply(predicate, v, base)
				if !l.runsAllow(claim) {
					continue
				}
				claims = append(claims, claim)
				for _, other := range integers(l.written) {
					claims = append(claims, f.Divides(v, other))
				}
				break
			}
		}
	}
	return claims
}
