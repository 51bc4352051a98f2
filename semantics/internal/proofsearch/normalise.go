package proofsearch

// This file normalises a term. In a normal form no redex is left that the
// relation lets us contract, a pair has absorbed the accessors before it, a
// copair has absorbed all after it, and tests come before writes.

import (
	"cmp"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/proofcheck"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

// A tactic rewrites at the atom in a window, by steps within relation, or returns nil.
type tactic func(w window.Window, relation lang.Relation) chain

func (s *searcher) normalise(t term.Term, relation lang.Relation) chain {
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

func (s *searcher) firstRewrite(t term.Term, relation lang.Relation, groups [][]tactic) chain {
	for _, group := range groups {
		for w := range window.Whole(t).Atoms {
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
func (s *searcher) replace(w window.Window, relation lang.Relation, t term.Term, weakness lang.Relation, name string) chain {
	old := w.Term()
	s.work -= w.End - w.Start
	if weakness &^= kernel.IdleWeakness(old, t); term.Same(old, t) || weakness&^w.Slack(relation) != 0 {
		return nil
	}
	if whole := w.Plug(t); !whole.IsZero() {
		return chain{{whole, w.Lifted(weakness), reason{rule: name}}}
	}
	return nil
}

// rewrite applies the first of some rules that fits the window.
func (s *searcher) rewrite(w window.Window, relation lang.Relation, names ...string) chain {
	for _, name := range names {
		if t, err := kernel.RuleNamed(name).Rewrite(w.Term()); err == nil {
			return s.replace(w, relation, t, kernel.RuleNamed(name).Relation(), name)
		}
	}
	return nil
}

// neighbours returns the atom in w, and the one that runs next or else an identity.
func neighbours(w window.Window) (atom, next term.Term) {
	if w.End == w.Whole.Len() {
		return w.Whole.Atom(w.Start), term.NewIdentity(w.Whole.To())
	}
	return w.Whole.Atom(w.Start), w.Whole.Atom(w.End)
}

// reachBack moves the start of w back over atoms that meet conditions.
func reachBack(w window.Window, conditions kernel.Conditions) window.Window {
	for w.Start > 0 && conditions.Holds(w.Whole.Atom(w.Start-1)) {
		w.Start--
	}
	return w
}

// useGiven rewrites the larger side of a given to the smaller.
func (s *searcher) useGiven(w window.Window, relation lang.Relation) chain {
	for _, given := range s.Givens {
		for _, e := range []term.Equation{given, given.Flipped()} {
			if e.Left.Len() == 0 || !window.Occurs(e.Left, w.Whole, w.Start) {
				continue
			}
			if _, err := kernel.Assume(e); err != nil || cmp.Or(sizeOf(e.Left)-sizeOf(e.Right), cmp.Compare(s.syntax.Spell(e.Right), s.syntax.Spell(e.Left))) <= 0 {
				continue
			}
			if moves := s.replace(w.Over(w.Start, w.Start+e.Left.Len()), relation, e.Right, e.Relation, proofcheck.Given); moves != nil {
				return moves
			}
		}
	}
	return nil
}

// sizeOf counts a binder as larger than a built-in atom, which rules know more about.
func sizeOf(t term.Term) (size int) {
	t.Each(func(atom term.Term) {
		if size++; atom.Kind() == term.Unknown {
			size += 10
		}
	})
	return size
}

var redexes = map[[2]term.Kind][]string{
	{term.Pair, term.First}: {"fst"}, {term.Pair, term.Second}: {"snd"}, {term.Left, term.Copair}: {"left"}, {term.Right, term.Copair}: {"right"},
	{term.Update, term.Lookup}: {"lookup_update", "lookup_other"}, {term.Tag, term.Untag}: {"untag_tag", "untag_other"},
}

func (s *searcher) contract(w window.Window, relation lang.Relation) chain {
	atom, next := neighbours(w)
	if names := redexes[[2]term.Kind{atom.Kind(), next.Kind()}]; names != nil {
		return s.rewrite(w.Over(w.Start, w.End+1), relation, names...)
	}
	if !atom.HasParts() {
		return nil
	}
	if moves := s.rewrite(w, relation, "down", "pair_eta", "copair_eta"); moves != nil || atom.Kind() != term.Copair {
		return moves
	}
	return s.rewrite(w.Over(0, w.End), relation, "retest")
}

// evaluate computes constants, and writes truth values as injections.
func (s *searcher) evaluate(w window.Window, relation lang.Relation) chain {
	atom, next := neighbours(w)
	switch {
	case atom.Kind() == term.Operator && atom.Name() == "not":
		return s.replace(w, relation, term.Build(term.Copair, term.NewRight(term.Bool()), term.NewLeft(term.Bool())), lang.Strong, "eval")
	case atom.From().Kind() == term.UnitType && next.Kind() == term.Operator:
		w.End++
	case atom.Kind() == term.Pair && next.Kind() == term.Operator && atom.Part(0).IsRun(term.Forget, term.Constant) && atom.Part(1).IsRun(term.Forget, term.Constant):
		// Take forget back out of the pair, or the operator would not see constants.
		constants := term.Build(term.Pair, atom.Part(0).Part(1), atom.Part(1).Part(1))
		middle := term.Then(term.NewForget(atom.From()), constants, next)
		if rest := s.evaluate(window.Whole(middle).Over(1, 2), lang.Strong); rest != nil {
			moves, _ := s.embed(w.Over(w.Start, w.End+1), append(chain{{to: middle, reason: reason{rule: "pair_compose"}}}, rest...), relation)
			return moves
		}
		return nil
	case atom.Kind() != term.Constant || atom.To() != term.Bool():
		return nil
	}
	v, ok := kernel.ValueOf(w.Term(), value.Int(0))
	switch {
	case !ok || v.Kind() == value.ArrayKind:
		return nil
	case v.Kind() == value.IntKind:
		return s.replace(w, relation, term.NewConstant(v), lang.Strong, "eval")
	case v.Bool():
		return s.replace(w, relation, term.NewLeft(term.Bool()), lang.Strong, "eval")
	}
	return s.replace(w, relation, term.NewRight(term.Bool()), lang.Strong, "eval")
}

func (s *searcher) dropFromVoid(w window.Window, relation lang.Relation) chain {
	if w.Whole.Atom(w.Start).From() != term.Void() {
		return nil
	}
	atoms := w.Whole.Atoms()
	ordinary := w.Slack(relation)&lang.WeakForExceptions != 0
	for w.End = w.Start; w.End < len(atoms) && (ordinary || kernel.NoCatcher.Holds(atoms[w.End])); {
		w.End++
	}
	return s.replace(w, relation, term.FromVoid(w.Term().To()), lang.WeakForExceptions, "void")
}

func (s *searcher) dropToUnit(w window.Window, relation lang.Relation) chain {
	if atom, _ := neighbours(w); atom.To().Kind() != term.UnitType {
		return nil
	}
	conditions := kernel.Droppable
	if w.Slack(relation)&lang.WeakForState == 0 {
		conditions |= kernel.NoModifier
	}
	w = reachBack(w.Over(w.End, w.End), conditions)
	from := w.Term().From()
	if from.Kind() == term.VoidType {
		return nil
	}
	return s.replace(w, relation, term.ToUnit(from), lang.WeakForState, "unit")
}

// via rewrites the window to middle by one rule, and part of middle by another.
func (s *searcher) via(w window.Window, relation lang.Relation, middle term.Term, byFirst string, start int, bySecond string) chain {
	rest := s.rewrite(window.Whole(middle).Over(start, start+2), w.Slack(relation), bySecond)
	if rest == nil {
		return nil
	}
	moves, _ := s.embed(w, append(chain{{to: middle, reason: reason{rule: byFirst}}}, rest...), relation)
	return moves
}

// dropPair turns forget ∘ ⟨f, g⟩ into forget ∘ g, or else forget ∘ f.
func (s *searcher) dropPair(w window.Window, relation lang.Relation) chain {
	atom, next := neighbours(w)
	if atom.Kind() != term.Pair || next.Kind() != term.Forget {
		return nil
	}
	w.End++
	through := func(projection term.Term, name string) chain {
		return s.via(w, relation, term.Then(atom, projection, term.ToUnit(projection.To())), "unit", 0, name)
	}
	if moves := through(term.NewSecond(atom.To()), "snd"); moves != nil {
		return moves
	}
	return through(term.NewFirst(atom.To()), "fst")
}

// dropCopair turns [f | g] ∘ empty into g ∘ empty.
func (s *searcher) dropCopair(w window.Window, relation lang.Relation) chain {
	atom, next := neighbours(w)
	if atom.Kind() != term.Empty || next.Kind() != term.Copair {
		return nil
	}
	w.End++
	middle := term.Then(term.FromVoid(next.From().Right()), term.NewRight(next.From()), next)
	return s.via(w, relation, middle, "void", middle.Len()-2, "right")
}

// mergeCases turns [f | f] on bool into f ∘ forget.
func (s *searcher) mergeCases(w window.Window, relation lang.Relation) chain {
	atom, _ := neighbours(w)
	if atom.Kind() != term.Copair || atom.From() != term.Bool() || !term.Same(atom.Part(0), atom.Part(1)) {
		return nil
	}
	f, skip := atom.Part(0), term.NewIdentity(term.Unit())
	moves, _ := s.embed(w, chain{
		{to: term.Then(term.Build(term.Copair, skip, skip), f), reason: reason{rule: "copair_compose"}},
		{to: term.Closed(term.Bool(), f), reason: reason{rule: "unit"}},
	}.direct(atom), relation)
	return moves
}

func (s *searcher) absorbAfter(w window.Window, relation lang.Relation) chain {
	if atom, _ := neighbours(w); atom.Kind() != term.Copair {
		return nil
	}
	return s.rewrite(w.Over(w.Start, w.Whole.Len()), relation, "copair_compose")
}

// absorbBefore moves accessors into a pair; and modifiers too where only the
// result counts, if the pair's first term then no longer needs them.
func (s *searcher) absorbBefore(w window.Window, relation lang.Relation) chain {
	atom, _ := neighbours(w)
	if atom.Kind() != term.Pair {
		return nil
	}
	if wide := reachBack(w, kernel.ExceptionFree|kernel.NoModifier|kernel.Deterministic); wide.Start < w.Start {
		return s.rewrite(wide, relation, "pair_compose")
	}
	wide := reachBack(w, kernel.Droppable)
	if wide.Start == w.Start || !kernel.NoModifier.Holds(atom) || w.Slack(relation)&lang.WeakForState == 0 {
		return nil
	}
	writes := w.Whole.Segment(wide.Start, w.Start)
	target := atom.MapParts(func(part term.Term) term.Term { return s.result(term.Then(writes, part)) })
	if target.IsZero() {
		return nil
	}
	return s.ruleAt(wide, relation, "pair_unique", target)
}

// hoistTest makes a test of the state before the writes that precede it.
func (s *searcher) hoistTest(w window.Window, relation lang.Relation) chain {
	if atom, _ := neighbours(w); atom.Kind() != term.Copair || atom.From() != term.Bool() {
		return nil
	}
	atoms := w.Whole.Atoms()
	for w = reachBack(w, kernel.Droppable); w.Start < w.End-1 && atoms[w.Start].From().Kind() != term.UnitType; {
		w.Start++
	}
	late, _, _, ok := w.Term().SplitTest()
	if !ok || kernel.NoModifier.Holds(late) {
		return nil
	}
	return s.ruleAt(w, relation, "hoist", kernel.Hoisted(w.Term(), s.result(late)))
}

// result is the normal form of t where the final state does not count.
func (s *searcher) result(t term.Term) term.Term { return s.normalise(t, lang.WeakForState).end(t) }

func (s *searcher) ruleAt(w window.Window, relation lang.Relation, name string, target term.Term) chain {
	moves, ok := s.byRule(name, term.Equation{Left: w.Term(), Right: target, Relation: w.Slack(relation)})
	if ok {
		moves, _ = s.embed(w, moves, relation)
	}
	return moves
}
