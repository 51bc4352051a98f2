package semantics

// This file matches an earlier theorem against terms, by backtracking. Each
// method binds what it must, calls next, and unbinds again.

import (
	"maps"
	"slices"
)

type matcher struct {
	instantiation
	*justifier
}

// instantiate looks for an instance of theorem whose sides are l and r.
func (j *justifier) instantiate(theorem *law, l, r *Term, ask oracle) (th Theorem, err error) {
	m := matcher{instantiation{
		map[*Term]*Term{}, map[string]*Type{}, map[*Location]*Location{}, map[*Exception]*Exception{},
	}, j}
	err = errNoMatch
	m.sides(theorem.claim, Equation{Left: l, Right: r}, func() bool {
		return m.someGivens(theorem.givens, func() bool {
			j.work -= 100
			found, failure := theorem.instance(m.completed(theorem), j.givens, ask)
			if failure == nil || err == errNoMatch {
				th, err = found, failure
			}
			return failure == nil
		})
	})
	return th, err
}

// completed takes the binder of the same name for one that no match has bound.
func (m matcher) completed(theorem *law) instantiation {
	in := m.instantiation
	in.terms = maps.Clone(in.terms)
	for _, b := range theorem.binders {
		i := slices.IndexFunc(m.binders, func(own *Term) bool { return own.Name == b.Name })
		if in.terms[b] == nil && i >= 0 {
			in.terms[b] = m.binders[i]
		}
	}
	return in
}

// someGivens matches each pattern with a given of the proof at hand, or with none.
func (m matcher) someGivens(patterns []Equation, next func() bool) bool {
	if m.work < 0 {
		return false
	}
	if len(patterns) == 0 {
		return next()
	}
	rest := func() bool { return m.someGivens(patterns[1:], next) }
	for _, given := range m.givens {
		if m.sides(patterns[0], given, rest) || m.sides(patterns[0], given.flipped(), rest) {
			return true
		}
	}
	return rest()
}

func (m matcher) sides(pattern, e Equation, next func() bool) bool {
	return m.run(atomsOf(pattern.Left), e.Left, 0, func() bool {
		return m.run(atomsOf(pattern.Right), e.Right, 0, func() bool { return m.ends(pattern.Left, e.Left, next) })
	})
}

// run matches patterns with the atoms of t from start on.
func (m matcher) run(patterns []*Term, t *Term, start int, next func() bool) bool {
	atoms := atomsOf(t)
	if m.work--; m.work < 0 {
		return false
	}
	if len(patterns) == 0 {
		return start == len(atoms) && next()
	}
	p := patterns[0]
	from := func(end int) func() bool { return func() bool { return m.run(patterns[1:], t, end, next) } }
	if p.Kind != Unknown {
		return start < len(atoms) && m.atom(p, atoms[start], from(start+1))
	}
	if bound := m.terms[p]; bound != nil {
		end := start + len(atomsOf(bound))
		return end <= len(atoms) && slices.EqualFunc(atomsOf(bound), atoms[start:end], sameAtom) && from(end)()
	}
	for end := start; end <= len(atoms); end++ {
		part := segment(t, start, end)
		if m.ends(p, part, func() bool { return bindThen(m.terms, p, part, from(end)) }) {
			return true
		}
	}
	return false
}

func (m matcher) atom(p, t *Term, next func() bool) bool {
	switch {
	case p.Kind != t.Kind:
		return false
	case p.Kind == Lookup || p.Kind == Update:
		return bindThen(m.locations, p.Location, t.Location, next)
	case p.Kind == Tag || p.Kind == Untag:
		return bindThen(m.exceptions, p.Exception, t.Exception, next)
	case !hasParts(p) || !hasParts(t):
		return sameAtom(p, t) && next()
	}
	return m.run(atomsOf(p.Parts[0]), t.Parts[0], 0, func() bool {
		if len(p.Parts) == 1 {
			return next()
		}
		return m.run(atomsOf(p.Parts[1]), t.Parts[1], 0, next)
	})
}

func (m matcher) ends(p, t *Term, next func() bool) bool {
	return m.oneType(p.From, t.From, func() bool { return m.oneType(p.To, t.To, next) })
}

func (m matcher) oneType(p, t *Type, next func() bool) bool {
	switch {
	case p.Kind == VariableType && m.types[p.Name] != nil:
		return m.types[p.Name].equal(t) && next()
	case p.Kind == VariableType:
		return bindThen(m.types, p.Name, t, next)
	case p.Left == nil || p.Kind != t.Kind:
		return p.equal(t) && next()
	}
	return m.oneType(p.Left, t.Left, func() bool { return m.oneType(p.Right, t.Right, next) })
}

func bindThen[K, V comparable](bindings map[K]V, key K, v V, next func() bool) bool {
	if bound, ok := bindings[key]; ok {
		return bound == v && next()
	}
	bindings[key] = v
	defer delete(bindings, key)
	return next()
}
