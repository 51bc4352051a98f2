package prover

// This file indexes a list of hypotheses by the names that they show.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/evidence"
	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// mentions are the hypotheses that show one name. Each is given as the list that it ends.
type mentions struct {
	oldest []*evidence.Facts // at most maxOldest
	newest *mention
	alone  *mention // those that show no other name
}

type mention struct {
	*evidence.Facts
	previous *mention
}

const maxOldest = 16

// few returns up to n each of the newest, the oldest and the lone mentions.
func (m mentions) few(n int) (chosen []*evidence.Facts) {
	for _, next := range []*mention{m.newest, m.alone} {
		for i := 0; i < n && next != nil; i, next = i+1, next.previous {
			chosen = append(chosen, next.Facts)
		}
	}
	return append(chosen, m.oldest[:min(n, len(m.oldest))]...)
}

// mentionsIn returns the index of f, which shares that of the list before it.
func mentionsIn(f *evidence.Facts) *formula.Map[mentions] {
	if f.Len() == 0 {
		return nil
	}
	return f.Note(func() any {
		index, shown := mentionsIn(f.Earlier()), names(f.Last().Definition())
		for _, name := range shown {
			m := index.Get(name)
			if m.newest = (&mention{f, m.newest}); len(shown) == 1 {
				m.alone = &mention{f, m.alone}
			}
			if len(m.oldest) < maxOldest {
				m.oldest = append(slices.Clip(m.oldest), f)
			}
			index = index.With(name, m)
		}
		return index
	}).(*formula.Map[mentions])
}

func isName(t *formula.Term) bool { return t.Op == formula.OpNamed || t.Op == formula.OpSymbol }

// names returns the symbols and abbreviations that t shows.
func names(t *formula.Term) (found []*formula.Term) {
	formula.Walk(func(u *formula.Term) bool {
		if isName(u) {
			found = append(found, u)
		}
		return !isName(u)
	}, t)
	return found
}
