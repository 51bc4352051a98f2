package semantics

// This file normalises a term. In a normal form no redex is left that the
// relation lets us contract, a pair has absorbed the accessors before it, a
// copair has absorbed all after it, and tests come before writes.

import (
	"cmp"
	"slices"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// A tactic rewrites at the atom in a window, by steps within relation, or returns nil.
type tactic func(w window, relation lang.Relation) chain

func (s *searcher) normalise(t *Term, relation lang.Relation) chain {
	key := s.key(relation, t)
	moves, known := s.normalForms[key]
	if known {
		return moves
	}
	s.normalForms[key] = nil
	// Each round takes the first group that applies anywhere: those that shrink come first.
	groups := [][]tactic{
		{s.useGiven},
		{s.contract, s.evaluate, s.dropFromVoid, s.dropToUnit, s.dropPair, s.dropCopair, s.mergeCases},
		{s.absorbAfter, s.absorbBefore, s.hoistTest},
	}
	for !s.exhausted() {
		more := s.firstRewrite(moves.end(t), relation, groups)
		if more == nil {
			break
		}
		moves = append(moves, more...)
	}
	s.normalForms[key] = moves
	return moves
}

func (s *searcher) firstRewrite(t *Term, relation lang.Relation, groups [][]tactic) chain {
	for _, group := range groups {
		for w := range wholeOf(t).atoms {
			if s.work--; s.work < 0 {
				return nil
			}
			for _, rewrite := range group {
				if moves := rewrite(w, relation); len(moves) > 0 {
					return moves
				}
			}
		}
	}
	return nil
}

// replace is the step that puts t in the window, if that is within relation.
func (s *searcher) replace(w window, relation lang.Relation, t *Term, weakness lang.Relation, name string) chain {
	old := w.term()
	s.work -= w.end - w.start
	if weakness &^= idleWeakness(old, t); sameTerm(old, t) || weakness&^w.slack(relation) != 0 {
		return nil
	}
	if whole := w.plug(t); whole != nil {
		return chain{{whole, w.lifted(weakness), reason{rule: name}}}
	}
	return nil
}

// rewrite applies the first of some rules that fits the window.
func (s *searcher) rewrite(w window, relation lang.Relation, names ...string) chain {
	for _, name := range names {
		if t, err := rules[name].rewrite(w.term()); err == nil {
			return s.replace(w, relation, t, rules[name].relation, name)
		}
	}
	return nil
}

// neighbours returns the atom in w, and the one that runs next or else an identity.
func (w window) neighbours() (atom, next *Term) {
	atoms := atomsOf(w.whole)
	if w.end == len(atoms) {
		return atoms[w.start], identity(w.whole.To)
	}
	return atoms[w.start], atoms[w.end]
}

// reachBack moves the start of w back over atoms that meet conditions.
func (w window) reachBack(conditions ...condition) window {
	for atoms := atomsOf(w.whole); w.start > 0 && require("", conditions, atoms[w.start-1]) == nil; {
		w.start--
	}
	return w
}

// useGiven rewrites the larger side of a given to the smaller.
func (s *searcher) useGiven(w window, relation lang.Relation) chain {
	atoms := atomsOf(w.whole)[w.start:]
	for _, given := range s.givens {
		for _, e := range []Equation{given, given.flipped()} {
			pattern := atomsOf(e.Left)
			if len(pattern) == 0 || len(pattern) > len(atoms) || !slices.EqualFunc(pattern, atoms[:len(pattern)], sameAtom) {
				continue
			}
			if checkExplicit(e) != nil || cmp.Or(sizeOf(e.Left)-sizeOf(e.Right), cmp.Compare(e.Right.String(), e.Left.String())) <= 0 {
				continue
			}
			if moves := s.replace(w.over(w.start, w.start+len(pattern)), relation, e.Right, e.Relation, givenName); moves != nil {
				return moves
			}
		}
	}
	return nil
}

// sizeOf counts a binder as larger than a built-in atom, which rules know more about.
func sizeOf(t *Term) (size int) {
	eachAtom(t, func(atom *Term) {
		if size++; atom.Kind == Unknown {
			size += 10
		}
	})
	return size
}

var redexes = map[[2]Kind][]string{
	{Pair, First}: {"fst"}, {Pair, Second}: {"snd"}, {Left, Copair}: {"left"}, {Right, Copair}: {"right"},
	{Update, Lookup}: {"lookup_update", "lookup_other"}, {Tag, Untag}: {"untag_tag", "untag_other"},
}

func (s *searcher) contract(w window, relation lang.Relation) chain {
	atom, next := w.neighbours()
	if names := redexes[[2]Kind{atom.Kind, next.Kind}]; names != nil {
		return s.rewrite(w.over(w.start, w.end+1), relation, names...)
	}
	if !hasParts(atom) {
		return nil
	}
	if moves := s.rewrite(w, relation, "down", "pair_eta", "copair_eta"); moves != nil || atom.Kind != Copair {
		return moves
	}
	return s.rewrite(w.over(0, w.end), relation, "retest")
}

// evaluate computes constants, and writes truth values as injections.
func (s *searcher) evaluate(w window, relation lang.Relation) chain {
	atom, next := w.neighbours()
	switch {
	case atom.Kind == Operator && atom.Name == "not":
		return s.replace(w, relation, copair(right(boolType), left(boolType)), lang.Strong, "eval")
	case atom.From.Kind == UnitType && next.Kind == Operator:
		w.end++
	case atom.Kind == Pair && next.Kind == Operator && isRun(atom.Parts[0], Forget, Constant) && isRun(atom.Parts[1], Forget, Constant):
		// Take forget back out of the pair, or the operator would not see constants.
		constants := pair(atom.Parts[0].Parts[1], atom.Parts[1].Parts[1])
		middle := then(forget(atom.From), constants, next)
		if rest := s.evaluate(wholeOf(middle).over(1, 2), lang.Strong); rest != nil {
			moves, _ := s.embed(w.over(w.start, w.end+1), append(chain{{to: middle, reason: reason{rule: "pair_compose"}}}, rest...), relation)
			return moves
		}
		return nil
	case atom.Kind != Constant || !atom.To.IsBool():
		return nil
	}
	v, ok := valueOf(w.term(), value.Int(0))
	switch {
	case !ok || v.Kind() == value.ArrayKind:
		return nil
	case v.Kind() == value.IntKind:
		return s.replace(w, relation, constant(v), lang.Strong, "eval")
	case v.Bool():
		return s.replace(w, relation, left(boolType), lang.Strong, "eval")
	}
	return s.replace(w, relation, right(boolType), lang.Strong, "eval")
}

func (s *searcher) dropFromVoid(w window, relation lang.Relation) chain {
	atoms := atomsOf(w.whole)
	if atoms[w.start].From.Kind != VoidType {
		return nil
	}
	ordinary := w.slack(relation)&weakExceptions != 0
	for w.end = w.start; w.end < len(atoms) && (ordinary || noCatcher.holds(atoms[w.end])); {
		w.end++
	}
	return s.replace(w, relation, fromVoid(w.term().To), weakExceptions, "void")
}

func (s *searcher) dropToUnit(w window, relation lang.Relation) chain {
	if atom, _ := w.neighbours(); atom.To.Kind != UnitType {
		return nil
	}
	conditions := droppable
	if w.slack(relation)&weakState == 0 {
		conditions = append(slices.Clip(droppable), noModifier)
	}
	w = w.over(w.end, w.end).reachBack(conditions...)
	from := w.term().From
	if from.Kind == VoidType {
		return nil
	}
	return s.replace(w, relation, closed(from, identity(unitType)), weakState, "unit")
}

// via rewrites the window to middle by one rule, and part of middle by another.
func (s *searcher) via(w window, relation lang.Relation, middle *Term, byFirst string, start int, bySecond string) chain {
	rest := s.rewrite(wholeOf(middle).over(start, start+2), w.slack(relation), bySecond)
	if rest == nil {
		return nil
	}
	moves, _ := s.embed(w, append(chain{{to: middle, reason: reason{rule: byFirst}}}, rest...), relation)
	return moves
}

// dropPair turns forget ∘ ⟨f, g⟩ into forget ∘ g, or else forget ∘ f.
func (s *searcher) dropPair(w window, relation lang.Relation) chain {
	atom, next := w.neighbours()
	if atom.Kind != Pair || next.Kind != Forget {
		return nil
	}
	w.end++
	through := func(projection *Term, name string) chain {
		return s.via(w, relation, then(atom, projection, closed(projection.To, identity(unitType))), "unit", 0, name)
	}
	if moves := through(second(atom.To), "snd"); moves != nil {
		return moves
	}
	return through(first(atom.To), "fst")
}

// dropCopair turns [f | g] ∘ empty into g ∘ empty.
func (s *searcher) dropCopair(w window, relation lang.Relation) chain {
	atom, next := w.neighbours()
	if atom.Kind != Empty || next.Kind != Copair {
		return nil
	}
	w.end++
	middle := then(fromVoid(next.From.Right), right(next.From), next)
	return s.via(w, relation, middle, "void", len(middle.Parts)-2, "right")
}

// mergeCases turns [f | f] on bool into f ∘ forget.
func (s *searcher) mergeCases(w window, relation lang.Relation) chain {
	atom, _ := w.neighbours()
	if atom.Kind != Copair || !atom.From.IsBool() || !sameTerm(atom.Parts[0], atom.Parts[1]) {
		return nil
	}
	f, skip := atom.Parts[0], identity(unitType)
	moves, _ := s.embed(w, chain{
		{to: then(copair(skip, skip), f), reason: reason{rule: "copair_compose"}},
		{to: closed(boolType, f), reason: reason{rule: "unit"}},
	}.direct(atom), relation)
	return moves
}

func (s *searcher) absorbAfter(w window, relation lang.Relation) chain {
	if atom, _ := w.neighbours(); atom.Kind != Copair {
		return nil
	}
	return s.rewrite(w.over(w.start, len(atomsOf(w.whole))), relation, "copair_compose")
}

// absorbBefore moves accessors into a pair; and modifiers too where only the
// result counts, if the pair's first term then no longer needs them.
func (s *searcher) absorbBefore(w window, relation lang.Relation) chain {
	atom, _ := w.neighbours()
	if atom.Kind != Pair {
		return nil
	}
	if wide := w.reachBack(exceptionFree, noModifier, deterministic); wide.start < w.start {
		return s.rewrite(wide, relation, "pair_compose")
	}
	wide := w.reachBack(droppable...)
	if wide.start == w.start || !noModifier.holds(atom) || w.slack(relation)&weakState == 0 {
		return nil
	}
	writes := segment(w.whole, wide.start, w.start)
	target := withParts(atom, mapTerms(atom.Parts, func(part *Term) *Term { return s.result(then(writes, part)) }))
	if target == nil {
		return nil
	}
	return s.ruleAt(wide, relation, "pair_unique", target)
}

// hoistTest makes a test of the state before the writes that precede it.
func (s *searcher) hoistTest(w window, relation lang.Relation) chain {
	if atom, _ := w.neighbours(); atom.Kind != Copair || !atom.From.IsBool() {
		return nil
	}
	atoms := atomsOf(w.whole)
	for w = w.reachBack(droppable...); w.start < w.end-1 && atoms[w.start].From.Kind != UnitType; {
		w.start++
	}
	late, _, _, ok := splitTest(w.term())
	if !ok || noModifier.holds(late) {
		return nil
	}
	return s.ruleAt(w, relation, "hoist", hoisted(w.term(), s.result(late)))
}

// result is the normal form of t where the final state does not count.
func (s *searcher) result(t *Term) *Term { return s.normalise(t, weakState).end(t) }

func (s *searcher) ruleAt(w window, relation lang.Relation, name string, target *Term) chain {
	moves, ok := s.byRule(name, Equation{w.term(), target, w.slack(relation)})
	if ok {
		moves, _ = s.embed(w, moves, relation)
	}
	return moves
}
