package evidence

import (
	"slices"
	"sync"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// Facts is an immutable list of closed hypotheses. Lists that grow from one
// list share it, and what is worked out about it, so that a goal at the end of
// a long path costs only what bears on it. Goroutines may share Facts.
type Facts struct {
	earlier *Facts // nil for the empty list
	last    *formula.Term
	length  int

	indexOnce sync.Once
	stated    *formula.Map[bool]     // the hypotheses and their conjuncts
	limits    *formula.Map[interval] // what those say of a term by comparing it with a literal

	noteOnce sync.Once
	note     any

	digestOnce sync.Once
	digester   *formula.Digester
	sum        formula.Digest
}

// NewFacts returns a list of hypotheses, given oldest first.
func NewFacts(hypotheses ...*formula.Term) *Facts {
	f := &Facts{digester: new(formula.Digester)}
	for _, h := range hypotheses {
		f = f.And(h)
	}
	return f
}

// And returns the list with one more hypothesis.
func (f *Facts) And(h *formula.Term) *Facts {
	return &Facts{earlier: f, last: h, length: f.length + 1, digester: f.digester}
}

// Len returns the number of hypotheses.
func (f *Facts) Len() int { return f.length }

// Last returns the newest hypothesis of a list that has one.
func (f *Facts) Last() *formula.Term { return f.last }

// Earlier returns the list without that one.
func (f *Facts) Earlier() *Facts { return f.earlier }

// Note returns what the first call on f had computed. A search keeps its index of the list there.
func (f *Facts) Note(compute func() any) any {
	f.noteOnce.Do(func() { f.note = compute() })
	return f.note
}

// maxScanned is the longest list that is quicker to read than to index.
const maxScanned = 100

// states reports whether p is a hypothesis, or a conjunct of one.
func (f *Facts) states(p *formula.Term) bool {
	if f.length > maxScanned {
		return f.indexed().stated.Get(p)
	}
	for ; f.length > 0; f = f.earlier {
		if h := f.last.Definition(); h == p || slices.Contains(conjuncts(h), p) {
			return true
		}
	}
	return false
}

func conjuncts(p *formula.Term) []*formula.Term {
	if p.Op == formula.OpAnd {
		return p.Args
	}
	return nil
}

func (f *Facts) indexed() *Facts {
	f.indexOnce.Do(func() {
		if f.length == 0 {
			return
		}
		h := f.last.Definition()
		earlier := f.earlier.indexed()
		f.stated, f.limits = earlier.stated, earlier.limits
		for _, p := range append([]*formula.Term{h}, conjuncts(h)...) {
			f.stated = f.stated.With(p, true)
			if t, within := limit(p); t != nil {
				f.limits = f.limits.With(t, f.limits.Get(t).meet(within))
			}
		}
	})
	return f
}

func (f *Facts) digest() formula.Digest {
	f.digestOnce.Do(func() {
		if f.length > 0 {
			f.sum = chained(f.earlier.digest(), f.digester.Sum(f.last))
		}
	})
	return f.sum
}
