package proofcheck

// This file matches an earlier theorem against terms, by backtracking. Each
// method binds what it must, calls next, and unbinds again.

import (
	"maps"
	"slices"

	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
	"github.com/impexc/impexc/semantics/internal/window"
)

type matcher struct {
	term.Substitution
	*justifier
}

// instantiate looks for an instance of law whose sides are l and r.
func (j *justifier) instantiate(law kernel.Law, l, r term.Term, ask kernel.Oracle) (th kernel.Theorem, err error) {
	m, theorem := matcher{term.NewSubstitution(), j}, law.Statement()
	err = kernel.ErrNoMatch
	m.sides(theorem.Claim, term.Equation{Left: l, Right: r}, func() bool {
		return m.someGivens(theorem.Givens, func() bool {
			j.work -= 100
			found, failure := law.Instance(m.completed(theorem), j.Givens, ask)
			if failure == nil || err == kernel.ErrNoMatch {
				th, err = found, failure
			}
			return failure == nil
		})
	})
	return th, err
}

// completed takes the binder of the same name for one that no match has bound.
func (m matcher) completed(theorem kernel.Statement) term.Substitution {
	in := m.Substitution
	in.Terms = maps.Clone(in.Terms)
	for _, b := range theorem.Binders {
		i := slices.IndexFunc(m.Binders, func(own term.Term) bool { return own.Name() == b.Name() })
		if in.Terms[b].IsZero() && i >= 0 {
			in.Terms[b] = m.Binders[i]
		}
	}
	return in
}

// someGivens matches each pattern with a given of the proof at hand, or with none.
func (m matcher) someGivens(patterns []term.Equation, next func() bool) bool {
	if m.work < 0 {
		return false
	}
	if len(patterns) == 0 {
		return next()
	}
	rest := func() bool { return m.someGivens(patterns[1:], next) }
	for _, given := range m.Givens {
		if m.sides(patterns[0], given, rest) || m.sides(patterns[0], given.Flipped(), rest) {
			return true
		}
	}
	return rest()
}

func (m matcher) sides(pattern, e term.Equation, next func() bool) bool {
	return m.run(pattern.Left.Atoms(), e.Left, 0, func() bool {
		return m.run(pattern.Right.Atoms(), e.Right, 0, func() bool { return m.ends(pattern.Left, e.Left, next) })
	})
}

// run matches patterns with the atoms of t from start on.
func (m matcher) run(patterns []term.Term, t term.Term, start int, next func() bool) bool {
	if m.work--; m.work < 0 {
		return false
	}
	if len(patterns) == 0 {
		return start == t.Len() && next()
	}
	p := patterns[0]
	from := func(end int) func() bool { return func() bool { return m.run(patterns[1:], t, end, next) } }
	if p.Kind() != term.Unknown {
		return start < t.Len() && m.atom(p, t.Atom(start), from(start+1))
	}
	if bound := m.Terms[p]; !bound.IsZero() {
		return window.Occurs(bound, t, start) && from(start+bound.Len())()
	}
	for end := start; end <= t.Len(); end++ {
		part := t.Segment(start, end)
		if m.ends(p, part, func() bool { return bindThen(m.Terms, p, part, from(end)) }) {
			return true
		}
	}
	return false
}

func (m matcher) atom(p, t term.Term, next func() bool) bool {
	switch {
	case p.Kind() != t.Kind():
		return false
	case p.Kind() == term.Lookup || p.Kind() == term.Update:
		return bindThen(m.Locations, p.Location(), t.Location(), next)
	case p.Kind() == term.Tag || p.Kind() == term.Untag:
		return bindThen(m.Exceptions, p.Exception(), t.Exception(), next)
	case !p.HasParts() || !t.HasParts():
		return term.Same(p, t) && next()
	}
	return m.run(p.Part(0).Atoms(), t.Part(0), 0, func() bool {
		if p.Kind() == term.Down {
			return next()
		}
		return m.run(p.Part(1).Atoms(), t.Part(1), 0, next)
	})
}

func (m matcher) ends(p, t term.Term, next func() bool) bool {
	return m.oneType(p.From(), t.From(), func() bool { return m.oneType(p.To(), t.To(), next) })
}

func (m matcher) oneType(p, t term.Type, next func() bool) bool {
	switch {
	case p.Kind() == term.VariableType && m.Types[p.Name()] != (term.Type{}):
		return m.Types[p.Name()] == t && next()
	case p.Kind() == term.VariableType:
		return bindThen(m.Types, p.Name(), t, next)
	case p.Kind() != term.ProductType && p.Kind() != term.SumType || p.Kind() != t.Kind():
		return p == t && next()
	}
	return m.oneType(p.Left(), t.Left(), func() bool { return m.oneType(p.Right(), t.Right(), next) })
}

func bindThen[K, V comparable](bindings map[K]V, key K, v V, next func() bool) bool {
	if bound, ok := bindings[key]; ok {
		return bound == v && next()
	}
	bindings[key] = v
	defer delete(bindings, key)
	return next()
}
