// Package window points at places in a term, and carries an equation about a
// place out to the whole. The checker and the search share it; neither the
// package nor they are trusted.
package window

import (
	"iter"

	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// A Window is a place in a term: the atoms of Whole from Start up to End. If
// outer is set, Whole is that part of the one atom in outer.
type Window struct {
	Whole      term.Term
	Start, End int
	outer      *Window
	part       int
}

// Whole is the window on all of t.
func Whole(t term.Term) Window { return Window{Whole: t, End: t.Len()} }

// Term is what stands in w.
func (w Window) Term() term.Term   { return w.Whole.Segment(w.Start, w.End) }
func (w Window) before() term.Term { return w.Whole.Segment(0, w.Start) }
func (w Window) after() term.Term  { return w.Whole.Segment(w.End, w.Whole.Len()) }

// Over is another window on the same run of atoms.
func (w Window) Over(start, end int) Window {
	w.Start, w.End = start, end
	return w
}

// Inside is all of one part of the atom in w.
func (w Window) Inside(part int) Window {
	inner := Whole(w.Term().Part(part))
	inner.outer, inner.part = &w, part
	return inner
}

// Plug returns the outermost term with t in the window, or the zero Term if that is ill-formed.
func (w Window) Plug(t term.Term) term.Term {
	before, after := w.before(), w.after()
	if before.To() != t.From() || t.To() != after.From() {
		return term.Term{}
	}
	if t = term.Then(before, t, after); w.outer == nil {
		return t
	}
	if t = w.outer.Term().WithPart(w.part, t); t.IsZero() {
		return term.Term{}
	}
	return w.outer.Plug(t)
}

// Lift carries a theorem about the window out to the outermost term.
func (w Window) Lift(th kernel.Theorem) (kernel.Theorem, error) {
	th, err := th.Substituted(w.before())
	if err == nil {
		th, err = th.Replaced(w.after())
	}
	if err != nil || w.outer == nil {
		return th, err
	}
	if th, err = th.Congruent(w.outer.Term(), w.part); err != nil {
		return th, err
	}
	return w.outer.Lift(th)
}

// Slack is how weak an equation in the window may be, for Lift to give relation.
func (w Window) Slack(relation lang.Relation) lang.Relation {
	if w.outer != nil {
		switch relation = w.outer.Slack(relation); w.outer.Term().Kind() {
		case term.Down:
			relation |= lang.WeakForExceptions
		case term.Loop:
			relation = lang.Strong
		}
	}
	for i := range w.Whole.Len() {
		atom := w.Whole.Atom(i)
		if i < w.Start && !kernel.ExceptionFree.Holds(atom) {
			relation &^= lang.WeakForExceptions
		}
		if i >= w.End && !kernel.StateFree.Holds(atom) {
			relation &^= lang.WeakForState
		}
	}
	return relation
}

// Lifted is the relation that Lift makes of one within the slack.
func (w Window) Lifted(relation lang.Relation) lang.Relation {
	for outer := w.outer; outer != nil; outer = outer.outer {
		if outer.Term().Kind() == term.Down {
			relation &^= lang.WeakForExceptions
		}
	}
	return relation
}

// Atoms yields a window on each atom of Whole, then on those inside them.
func (w Window) Atoms(yield func(Window) bool) {
	for i := range w.Whole.Len() {
		if !yield(w.Over(i, i+1)) {
			return
		}
	}
	for i := range w.Whole.Len() {
		for part := range w.Whole.Atom(i).Parts() {
			for inner := range w.Over(i, i+1).Inside(part).Atoms {
				if !yield(inner) {
					return
				}
			}
		}
	}
}

// Occurs reports whether the atoms of t from start on begin with those of part.
func Occurs(part, t term.Term, start int) bool {
	if start+part.Len() > t.Len() {
		return false
	}
	for i := range part.Len() {
		if !term.Same(part.Atom(i), t.Atom(start+i)) {
			return false
		}
	}
	return true
}

// CommonEnds counts the atoms that f and g share at each end. These may overlap.
func CommonEnds(f, g term.Term) (prefix, suffix int) {
	a, b := f.Atoms(), g.Atoms()
	shorter := min(len(a), len(b))
	for prefix < shorter && term.Same(a[prefix], b[prefix]) {
		prefix++
	}
	for suffix < shorter && term.Same(a[len(a)-1-suffix], b[len(b)-1-suffix]) {
		suffix++
	}
	return prefix, suffix
}

// maxMargin bounds the unchanged atoms that one use of a rule can span.
const maxMargin = 64

// Differences yields each window of w.Whole outside which other is the same,
// with what other has there. The smallest come first.
func (w Window) Differences(other term.Term) iter.Seq2[Window, term.Term] {
	return func(yield func(Window, term.Term) bool) {
		a, b := w.Whole.Atoms(), other.Atoms()
		prefix, suffix := CommonEnds(w.Whole, other)
		if len(a) == len(b) && prefix+suffix == len(a)-1 && a[prefix].Kind() == b[prefix].Kind() && a[prefix].HasParts() && b[prefix].HasParts() {
			f, g := a[prefix].Parts(), b[prefix].Parts()
			for part := range f {
				if len(f) == 2 && !term.Same(f[1-part], g[1-part]) {
					continue
				}
				for inner, t := range w.Over(prefix, prefix+1).Inside(part).Differences(g[part]) {
					if !yield(inner, t) {
						return
					}
				}
			}
		}
		most := min(prefix+suffix, len(a), len(b))
		for shared := most; shared >= max(0, most-maxMargin); shared-- {
			for i := max(0, shared-suffix); i <= min(prefix, shared); i++ {
				if !yield(w.Over(i, len(a)-shared+i), other.Segment(i, len(b)-shared+i)) {
					return
				}
			}
		}
	}
}

// AsTry reads body as [id | g ∘ untag(e)] ∘ inl ∘ f.
func AsTry(body term.Term) (f term.Term, e term.Exception, g term.Term, ok bool) {
	rest, choice, ok := body.SplitLast(term.Copair)
	if !ok || choice.Part(0).Kind() != term.Identity {
		return f, e, g, false
	}
	handler := choice.Part(1)
	if f, _, ok = rest.SplitLast(term.Left); !ok || handler.Len() == 0 || handler.Atom(0).Kind() != term.Untag {
		return f, e, g, false
	}
	return f, handler.Atom(0).Exception(), handler.Segment(1, handler.Len()), true
}
