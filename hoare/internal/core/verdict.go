package core

// This file puts settled goals together into proved items.

import (
	"slices"

	"github.com/impexc/impexc/lang"
)

// A Verdict is the core's word on one item. The zero Verdict proves nothing.
type Verdict struct {
	name      string
	decl      lang.Node
	holds     bool // provided that all which it relies on does
	dependsOn []string
	mayNotEnd []lang.Span
	isTriple  bool
}

// Of returns the item's name, and its *lang.Proc, *lang.Function, *lang.Equiv or *lang.Theorem.
func (v Verdict) Of() (name string, decl lang.Node) { return v.name, v.decl }

// Proved reports whether the item holds, and all that it relies on.
func (v Verdict) Proved() bool { return v.holds && len(v.dependsOn) == 0 }

// Total reports whether it is a proved triple under which every loop and recursion ends.
func (v Verdict) Total() bool { return v.Proved() && v.isTriple && len(v.mayNotEnd) == 0 }

// DependsOn names the routines that it relies on and that do not hold.
func (v Verdict) DependsOn() []string { return slices.Clone(v.dependsOn) }

// MayNotEnd returns the loops and recursive calls under it that are not shown to end.
func (v Verdict) MayNotEnd() []lang.Span { return slices.Clone(v.mayNotEnd) }

// Verdicts returns one for each item asked for: triples, then theorems, then
// equivs. If total is set, a triple holds only if it is shown to end.
func (f *File) Verdicts(total bool) (verdicts []Verdict) {
	holds := map[*Triple]bool{}
	for _, t := range f.triples {
		holds[t] = t.Holds(total)
	}
	// Keeping to the triples that lead to a flaw keeps a long chain of calls linear.
	flawed := f.relyingOn(func(t *Triple) bool { return !holds[t] || len(t.unmeasured) > 0 })
	for _, t := range f.asked {
		v := Verdict{name: t.routine.Name, decl: DeclOf(t.routine), holds: holds[t], isTriple: true}
		listed := map[lang.Span]bool{}
		for _, used := range t.reachAmong(flawed) {
			if used != t && !holds[used] {
				v.dependsOn = append(v.dependsOn, used.routine.Name)
			}
			for _, u := range used.unmeasured {
				if !listed[u.Term.Span] {
					listed[u.Term.Span], v.mayNotEnd = true, append(v.mayNotEnd, u.Term.Span)
				}
			}
		}
		verdicts = append(verdicts, v)
	}
	for _, t := range f.theorems {
		if decl := t.conjecture.Syntax; f.asks(decl.Name) {
			verdicts = append(verdicts, Verdict{name: decl.Name, decl: decl, holds: t.Proved()})
		}
	}
	for _, e := range f.equivs {
		v := Verdict{name: e.terms.Decl.Name, decl: e.terms.Decl, holds: e.holds}
		for _, t := range e.uses {
			for _, used := range t.reachAmong(flawed) {
				if !holds[used] && !slices.Contains(v.dependsOn, used.routine.Name) {
					v.dependsOn = append(v.dependsOn, used.routine.Name)
				}
			}
		}
		verdicts = append(verdicts, v)
	}
	return verdicts
}

// Holds reports whether t meets its contract, provided that all which it relies on does.
func (t *Triple) Holds(total bool) bool {
	for _, u := range t.unmeasured {
		if u.Required || total {
			return false
		}
	}
	return !slices.ContainsFunc(t.goals, func(g *Goal) bool { return !g.valid })
}

// Reach returns t and every triple that it relies on, directly or not.
func (t *Triple) Reach() []*Triple { return t.reachAmong(nil) }

// reachAmong is Reach by way of the given triples alone, unless they are nil.
func (t *Triple) reachAmong(among map[*Triple]bool) []*Triple {
	all, seen := []*Triple{t}, map[*Triple]bool{t: true}
	for i := 0; i < len(all); i++ {
		for _, used := range all[i].uses {
			if !seen[used] && (among == nil || among[used]) {
				seen[used], all = true, append(all, used)
			}
		}
	}
	return all
}

// relyingOn returns the triples that reach one of which is holds.
func (f *File) relyingOn(is func(*Triple) bool) map[*Triple]bool {
	users, found := map[*Triple][]*Triple{}, map[*Triple]bool{}
	var pending []*Triple
	for _, t := range f.triples {
		for _, used := range t.uses {
			users[used] = append(users[used], t)
		}
		if is(t) {
			pending = append(pending, t)
		}
	}
	for i := 0; i < len(pending); i++ {
		if t := pending[i]; !found[t] {
			found[t], pending = true, append(pending, users[t]...)
		}
	}
	return found
}
