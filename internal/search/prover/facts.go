package prover

import (
	"crypto/sha256"
	"slices"
	"sync"

	"github.com/impexc/impexc/internal/core/formula"
)

// Facts is an immutable list of closed hypotheses. Lists that grow from one
// list share it, and what is worked out about it, so that a goal at the end of
// a long path costs only what bears on it. Goroutines may share Facts.
type Facts struct {
	earlier *Facts // nil for the empty list
	last    *formula.Term
	length  int

	indexOnce sync.Once
	stated    *termMap[bool]     // the hypotheses and their conjuncts
	limits    *termMap[interval] // what those say of a term by comparing it with a literal
	mentions  *termMap[mentions] // by symbol or abbreviation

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

// with returns the hypotheses, oldest first, and then extra.
func (f *Facts) with(extra *formula.Term) []*formula.Term {
	all := make([]*formula.Term, f.length+1)
	for all[f.length] = extra; f.length > 0; f = f.earlier {
		all[f.length-1] = f.last
	}
	return all
}

// larger reports whether f and goal have more than limit subterms.
func (f *Facts) larger(limit int, goal *formula.Term) bool {
	return f.length >= limit || formula.Larger(limit, f.with(goal)...)
}

// maxScanned is the longest list that is quicker to read than to index.
const maxScanned = 100

// states reports whether p is a hypothesis, or a conjunct of one.
func (f *Facts) states(p *formula.Term) bool {
	if f.length > maxScanned {
		return f.indexed().stated.get(p)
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

// mentions are the hypotheses that show one name. Each is given as the list that it ends.
type mentions struct {
	oldest []*Facts // at most maxOldest
	newest *mention
	alone  *mention // those that show no other name
}

type mention struct {
	*Facts
	previous *mention
}

const maxOldest = 16

// few returns up to n each of the newest, the oldest and the lone mentions.
func (m mentions) few(n int) (chosen []*Facts) {
	for _, next := range []*mention{m.newest, m.alone} {
		for i := 0; i < n && next != nil; i, next = i+1, next.previous {
			chosen = append(chosen, next.Facts)
		}
	}
	return append(chosen, m.oldest[:min(n, len(m.oldest))]...)
}

func (f *Facts) indexed() *Facts {
	f.indexOnce.Do(func() {
		if f.length == 0 {
			return
		}
		h := f.last.Definition()
		earlier := f.earlier.indexed()
		f.stated, f.limits, f.mentions = earlier.stated, earlier.limits, earlier.mentions
		for _, p := range append([]*formula.Term{h}, conjuncts(h)...) {
			f.stated = f.stated.with(p, true)
			if t, within := limit(p); t != nil {
				f.limits = f.limits.with(t, f.limits.get(t).meet(within))
			}
		}
		shown := names(h)
		for _, name := range shown {
			m := f.mentions.get(name)
			if m.newest = (&mention{f, m.newest}); len(shown) == 1 {
				m.alone = &mention{f, m.alone}
			}
			if len(m.oldest) < maxOldest {
				m.oldest = append(slices.Clip(m.oldest), f)
			}
			f.mentions = f.mentions.with(name, m)
		}
	})
	return f
}

func (f *Facts) digest() formula.Digest {
	f.digestOnce.Do(func() {
		if f.length > 0 {
			earlier, last := f.earlier.digest(), f.digester.Sum(f.last)
			f.sum = sha256.Sum256(append(earlier[:], last[:]...))
		}
	})
	return f.sum
}

// A termMap is a persistent trie on the hashes of its keys; nil is the empty one.
type termMap[V any] struct {
	key      *formula.Term
	value    *V
	children [4]*termMap[V]
}

func (m *termMap[V]) get(key *formula.Term) (value V) {
	for route := key.Hash(); m != nil; m, route = m.children[route%4], route/4 {
		if m.key == key {
			return *m.value
		}
	}
	return value
}

func (m *termMap[V]) with(key *formula.Term, value V) *termMap[V] {
	return m.insert(key, &value, key.Hash())
}

func (m *termMap[V]) insert(key *formula.Term, value *V, route uint64) *termMap[V] {
	if m == nil {
		return &termMap[V]{key: key, value: value}
	}
	changed := *m
	if m.key == key {
		changed.value = value
	} else {
		changed.children[route%4] = m.children[route%4].insert(key, value, route/4)
	}
	return &changed
}
