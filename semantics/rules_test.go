package semantics

import (
	"maps"
	"slices"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

// composed is then, but nil if a term is.
func composed(terms ...*Term) *Term {
	if slices.Contains(terms, nil) {
		return nil
	}
	return then(terms...)
}

func (g *termMaker) built(kind Kind, f, h *Term) *Term {
	if f == nil || h == nil {
		return nil
	}
	return withParts(&Term{Kind: kind}, []*Term{f, h})
}

// sidesFor makes terms of the form of a rule, with no regard to its conditions.
// The second is nil if the rule computes it.
func (g *termMaker) sidesFor(name string) (l, r *Term) {
	a, b, c := g.anyType(), g.anyType(), g.anyType()
	test := func() *Term { return g.any(unitType, boolType) }
	choice := func() *Term { return g.built(Copair, g.any(unitType, c), g.any(unitType, c)) }
	switch name {
	case "fst", "snd":
		return composed(g.built(Pair, g.any(a, b), g.any(a, c)), pickOne(g, first, second)(product(b, c))), nil
	case "left", "right":
		return composed(pickOne(g, left, right)(sum(a, b)), g.built(Copair, g.any(a, c), g.any(b, c))), nil
	case "lookup_update", "lookup_other":
		return then(update(pickOne(g, g.locations...)), lookup(pickOne(g, g.locations...))), nil
	case "untag_tag", "untag_other":
		return then(tag(pickOne(g, g.exceptions...), lang.Span{}), untag(pickOne(g, g.exceptions...))), nil
	case "pair_eta":
		return pair(first(product(a, b)), second(product(a, b))), nil
	case "copair_eta":
		return copair(left(sum(a, b)), right(sum(a, b))), nil
	case "pair_compose":
		return composed(g.any(a, b), g.built(Pair, g.any(b, c), g.any(b, intType))), nil
	case "copair_compose":
		return composed(g.built(Copair, g.any(a, b), g.any(intType, b)), g.any(b, c)), nil
	case "down":
		return down(g.any(a, b)), nil
	case "unfold":
		if l = g.built(Loop, test(), g.any(unitType, unitType)); l != nil && !deterministic.holds(l) {
			l = nil // its choices cannot all be tried
		}
		return l, nil
	case "retest":
		outer := test()
		inner := func() *Term { return composed(pickOne(g, outer, test()), choice()) }
		return composed(outer, g.built(Copair, composed(test(), g.built(Copair, inner(), inner())), inner())), nil
	case "hoist":
		if l = composed(g.any(unitType, unitType), test(), choice()); l == nil || !noCatcher.holds(l) {
			return nil, nil
		}
		return l, hoisted(l, test())
	case "eval":
		operands := pair(constant(value.Int(g.Int64N(3))), constant(value.Int(g.Int64N(3))))
		return then(operands, operator(pickOne(g, "add", "mul", "div"), operands.To, intType)), g.any(unitType, intType)
	case "unit", "observe":
		b = unitType
	case "void", "coobserve":
		a = voidType
	case "pair_unique":
		b = product(intType, intType)
	case "copair_unique":
		a = sum(intType, unitType)
	}
	return g.any(a, b), g.any(a, b)
}

func (g *termMaker) strongestTrue(l, r *Term) (Theorem, bool) {
	for relation := lang.Strong; relation <= lang.WeakForBoth; relation++ {
		if e := (Equation{l, r, relation}); holdsFinitely(g.program, e) {
			return Theorem{equation: e}, true
		}
	}
	return Theorem{}, false
}

// checkSound wants some uses that relate different terms, and all of them true.
func checkSound(t *testing.T, use func(*termMaker) (Theorem, error)) {
	const wanted = 150
	g, accepted := newTermMaker(t, 1), 0
	for trial := 0; trial < 100*wanted && accepted < wanted; trial++ {
		th, err := use(g)
		if e := th.equation; err == nil && !sameTerm(e.Left, e.Right) {
			if accepted++; !holdsFinitely(g.program, th.strengthened().equation) {
				t.Fatalf("derived, but false: %v %v %v", e.Left, e.Relation, e.Right)
			}
		}
	}
	if accepted < wanted/3 {
		t.Errorf("only %d instances were accepted", accepted)
	}
}

func TestNamedRulesAreSound(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(rules)) {
		t.Run(name, func(t *testing.T) {
			checkSound(t, func(g *termMaker) (Theorem, error) {
				l, r := g.sidesFor(name)
				if l != nil && r == nil {
					r, _ = rules[name].rewrite(l)
				}
				if r == nil {
					return Theorem{}, errNoMatch
				}
				return rules[name].derive(l, r, nil, func(e Equation) (Theorem, bool) { return g.strongestTrue(e.Left, e.Right) })
			})
		})
	}
}

func TestStructuralRulesAreSound(t *testing.T) {
	inPart := func(atom *Term, part int, th Theorem) (Theorem, error) {
		if atom == nil || atom.Kind == Loop && deterministic.of("", atom, th.equation.Right) != nil {
			return Theorem{}, errNoMatch
		}
		return th.congruent(atom, part)
	}
	beside := func(kind Kind, other func(*termMaker, *Term) *Term) func(*termMaker, Theorem, *Term) (Theorem, error) {
		return func(g *termMaker, th Theorem, f *Term) (Theorem, error) {
			if g.IntN(2) == 0 {
				return inPart(g.built(kind, f, other(g, f)), 0, th)
			}
			return inPart(g.built(kind, other(g, f), f), 1, th)
		}
	}
	for name, use := range map[string]func(*termMaker, Theorem, *Term) (Theorem, error){
		"symmetry": func(_ *termMaker, th Theorem, _ *Term) (Theorem, error) { return th.symmetric(), nil },
		"weaken and strengthen": func(g *termMaker, th Theorem, _ *Term) (Theorem, error) {
			return th.as(lang.Relation(g.IntN(4)))
		},
		"transitivity": func(g *termMaker, th Theorem, f *Term) (Theorem, error) {
			if next, ok := g.strongestTrue(th.equation.Right, g.any(f.From, f.To)); ok {
				return th.transitive(next)
			}
			return Theorem{}, errNoMatch
		},
		"substitution": func(g *termMaker, th Theorem, f *Term) (Theorem, error) {
			return th.substituted(g.any(g.anyType(), f.From))
		},
		"replacement": func(g *termMaker, th Theorem, f *Term) (Theorem, error) {
			return th.replaced(g.any(f.To, g.anyType()))
		},
		"pair":   beside(Pair, func(g *termMaker, f *Term) *Term { return g.any(f.From, intType) }),
		"copair": beside(Copair, func(g *termMaker, f *Term) *Term { return g.any(intType, f.To) }),
		"down":   func(_ *termMaker, th Theorem, f *Term) (Theorem, error) { return inPart(down(f), 0, th) },
		"loop": func(g *termMaker, th Theorem, f *Term) (Theorem, error) {
			switch {
			case f.From == unitType && f.To == unitType:
				return inPart(g.built(Loop, g.any(unitType, boolType), f), 1, th)
			case f.From == unitType && f.To.IsBool():
				return inPart(g.built(Loop, f, g.any(unitType, unitType)), 0, th)
			}
			return Theorem{}, errNoMatch
		},
	} {
		t.Run(name, func(t *testing.T) {
			checkSound(t, func(g *termMaker) (Theorem, error) {
				a, b := g.anyType(), g.anyType()
				if th, ok := g.strongestTrue(g.any(a, b), g.any(a, b)); ok {
					return use(g, th, th.equation.Left)
				}
				return Theorem{}, errNoMatch
			})
		})
	}
}

func TestInstancesAreSound(t *testing.T) {
	laws := theoremsIn(t, twoExceptions+stateLaws+exceptionLaws).Conjectures
	checkSound(t, func(g *termMaker) (Theorem, error) {
		l := &law{statement: statementOf(pickOne(g, laws...))}
		in := instantiation{map[*Term]*Term{}, map[string]*Type{}, map[*Location]*Location{}, map[*Exception]*Exception{}}
		in.types["X"], in.types["Y"] = g.anyType(), g.anyType()
		for _, b := range l.binders {
			in.terms[b] = g.any(in.typ(b.From), in.typ(b.To))
		}
		v := vocabularyOf(l.claim)
		for _, x := range v.locations {
			in.locations[x] = pickOne(g, g.locations...)
		}
		for _, e := range v.exceptions {
			in.exceptions[e] = pickOne(g, g.exceptions...)
		}
		return l.instance(in, nil, nil)
	})
}
