package semantics

import (
	"iter"

	"github.com/impexc/impexc/lang"
)

// A window is a place in a term: the atoms of whole from start up to end. If
// outer is set, whole is that part of the one atom in outer.
type window struct {
	whole      *Term
	start, end int
	outer      *window
	part       int
}

func wholeOf(t *Term) window { return window{whole: t, end: len(atomsOf(t))} }

func (w window) term() *Term   { return segment(w.whole, w.start, w.end) }
func (w window) before() *Term { return segment(w.whole, 0, w.start) }
func (w window) after() *Term  { return segment(w.whole, w.end, len(atomsOf(w.whole))) }

func (w window) over(start, end int) window {
	w.start, w.end = start, end
	return w
}

// inside is all of one part of the atom in w.
func (w window) inside(part int) window {
	inner := wholeOf(w.term().Parts[part])
	inner.outer, inner.part = &w, part
	return inner
}

// plug returns the outermost term with t in the window, or nil if that is ill-formed.
func (w window) plug(t *Term) *Term {
	before, after := w.before(), w.after()
	if !before.To.equal(t.From) || !t.To.equal(after.From) {
		return nil
	}
	if t = then(before, t, after); w.outer == nil {
		return t
	}
	if t = withPart(w.outer.term(), w.part, t); t == nil {
		return nil
	}
	return w.outer.plug(t)
}

// lift carries a theorem about the window out to the outermost term.
func (w window) lift(th Theorem) (Theorem, error) {
	th, err := th.strengthened().substituted(w.before())
	if err == nil {
		th, err = th.replaced(w.after())
	}
	if err != nil || w.outer == nil {
		return th, err
	}
	if th, err = th.congruent(w.outer.term(), w.part); err != nil {
		return th, err
	}
	return w.outer.lift(th)
}

// slack is how weak an equation in the window may be, for lift to give relation.
func (w window) slack(relation lang.Relation) lang.Relation {
	if w.outer != nil {
		switch relation = w.outer.slack(relation); w.outer.term().Kind {
		case Down:
			relation |= weakExceptions
		case Loop:
			relation = lang.Strong
		}
	}
	for i, atom := range atomsOf(w.whole) {
		if i < w.start && !exceptionFree.holds(atom) {
			relation &^= weakExceptions
		}
		if i >= w.end && !stateFree.holds(atom) {
			relation &^= weakState
		}
	}
	return relation
}

// lifted is the relation that lift makes of one within the slack.
func (w window) lifted(relation lang.Relation) lang.Relation {
	for outer := w.outer; outer != nil; outer = outer.outer {
		if outer.term().Kind == Down {
			relation &^= weakExceptions
		}
	}
	return relation
}

// atoms yields a window on each atom of whole, then on those inside them.
func (w window) atoms(yield func(window) bool) {
	atoms := atomsOf(w.whole)
	for i := range atoms {
		if !yield(w.over(i, i+1)) {
			return
		}
	}
	for i, atom := range atoms {
		for part := 0; hasParts(atom) && part < len(atom.Parts); part++ {
			for inner := range w.over(i, i+1).inside(part).atoms {
				if !yield(inner) {
					return
				}
			}
		}
	}
}

// commonEnds counts the atoms that f and g share at each end. These may overlap.
func commonEnds(f, g *Term) (prefix, suffix int) {
	a, b := atomsOf(f), atomsOf(g)
	shorter := min(len(a), len(b))
	for prefix < shorter && sameAtom(a[prefix], b[prefix]) {
		prefix++
	}
	for suffix < shorter && sameAtom(a[len(a)-1-suffix], b[len(b)-1-suffix]) {
		suffix++
	}
	return prefix, suffix
}

// maxMargin bounds the unchanged atoms that one use of a rule can span.
const maxMargin = 64

// differences yields each window of w.whole outside which other is the same,
// with what other has there. The smallest come first.
func (w window) differences(other *Term) iter.Seq2[window, *Term] {
	return func(yield func(window, *Term) bool) {
		a, b := atomsOf(w.whole), atomsOf(other)
		prefix, suffix := commonEnds(w.whole, other)
		if len(a) == len(b) && prefix+suffix == len(a)-1 && a[prefix].Kind == b[prefix].Kind && hasParts(a[prefix]) && hasParts(b[prefix]) {
			f, g := a[prefix].Parts, b[prefix].Parts
			for part := range f {
				if len(f) == 2 && !sameTerm(f[1-part], g[1-part]) {
					continue
				}
				for inner, t := range w.over(prefix, prefix+1).inside(part).differences(g[part]) {
					if !yield(inner, t) {
						return
					}
				}
			}
		}
		most := min(prefix+suffix, len(a), len(b))
		for shared := most; shared >= max(0, most-maxMargin); shared-- {
			for i := max(0, shared-suffix); i <= min(prefix, shared); i++ {
				if !yield(w.over(i, len(a)-shared+i), segment(other, i, len(b)-shared+i)) {
					return
				}
			}
		}
	}
}
