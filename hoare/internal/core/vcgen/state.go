package vcgen

import (
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/semantics"
)

// A State maps locations to formulas; nil is the empty one. It is a
// persistent trie, so two states are compared and joined in time that depends
// only on where they differ.
type State struct {
	here     Binding
	children [fanOut]*State
}

const fanOut = 8

// A Binding is the value of a location.
type Binding struct {
	Location *semantics.Location
	Value    *formula.Term
}

// Get returns nil for a location that is not in scope.
func (s *State) Get(l *semantics.Location) *formula.Term {
	for i := l.Index(); s != nil; s, i = s.children[(i-1)%fanOut], (i-1)/fanOut {
		if i == 0 {
			return s.here.Value
		}
	}
	return nil
}

func (s *State) with(l *semantics.Location, v *formula.Term) *State {
	return s.insert(l.Index(), Binding{l, v})
}

func (s *State) insert(i int, b Binding) *State {
	var changed State
	if s != nil {
		changed = *s
	}
	if i == 0 {
		changed.here = b
	} else {
		child := &changed.children[(i-1)%fanOut]
		*child = (*child).insert((i-1)/fanOut, b)
	}
	return &changed
}

// Since returns the bindings of s that earlier does not have.
func (s *State) Since(earlier *State) []Binding {
	if s == nil || s == earlier {
		return nil
	}
	if earlier == nil {
		earlier = &State{}
	}
	var changed []Binding
	if s.here.Value != nil && s.here != earlier.here {
		changed = append(changed, s.here)
	}
	for i, child := range s.children {
		changed = append(changed, child.Since(earlier.children[i])...)
	}
	return changed
}

// joinStates is a where selector holds, and b elsewhere. A location that only
// one of them has is out of scope.
func (g *generator) joinStates(selector *formula.Term, a, b *State) *State {
	if a == b {
		return a
	}
	if a == nil || b == nil {
		return nil
	}
	joined := &State{}
	if a.here.Value != nil && b.here.Value != nil {
		joined.here = a.here
		if a.here != b.here {
			joined.here.Value = g.named(a.here.Location.Name, formula.Ite(selector, a.here.Value, b.here.Value))
		}
	}
	for i := range joined.children {
		joined.children[i] = g.joinStates(selector, a.children[i], b.children[i])
	}
	return joined
}

// version returns x, then x₁, x₂ and so on. No name in a program has a subscript.
func (g *generator) version(name string) string {
	n := g.versions[name]
	g.versions[name]++
	if n == 0 {
		return name
	}
	return name + strings.Map(func(digit rune) rune { return digit - '0' + '₀' }, strconv.Itoa(n))
}

func (g *generator) named(name string, t *formula.Term) *formula.Term {
	if !formula.Nameable(t) {
		return t
	}
	return formula.Named(g.version(name), t)
}

// fresh returns a value of which nothing is known. Under quantifiers it is a
// function of their variables.
func (g *generator) fresh(name string, sort formula.Sort) *formula.Term {
	if len(g.bound) == 0 {
		return formula.Symbol(g.version(name), sort)
	}
	params := append([]*formula.Term{}, g.bound...)
	return formula.Apply(&formula.Func{Name: g.version(name), Params: params, Result: sort}, params...)
}
