package semantics

import (
	"slices"
	"testing"

	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics/internal/kernel"
	"github.com/impexc/impexc/semantics/internal/term"
)

// composed is Then, but the zero Term if one of terms is.
func composed(terms ...term.Term) term.Term {
	if slices.ContainsFunc(terms, term.Term.IsZero) {
		return term.Term{}
	}
	return term.Then(terms...)
}

func (g *termMaker) built(kind term.Kind, f, h term.Term) term.Term {
	if f.IsZero() || h.IsZero() {
		return term.Term{}
	}
	return term.Build(kind, f, h)
}

// sidesFor makes terms of the form of a rule, with no regard to its conditions.
// The second is zero if the rule computes it.
func (g *termMaker) sidesFor(name string) (l, r term.Term) {
	a, b, c := g.anyType(), g.anyType(), g.anyType()
	test := func() term.Term { return g.any(term.Unit(), term.Bool()) }
	choice := func() term.Term { return g.built(term.Copair, g.any(term.Unit(), c), g.any(term.Unit(), c)) }
	switch name {
	case "fst", "snd":
		return composed(g.built(term.Pair, g.any(a, b), g.any(a, c)), pickOne(g, term.NewFirst, term.NewSecond)(term.Product(b, c))), r
	case "left", "right":
		return composed(pickOne(g, term.NewLeft, term.NewRight)(term.Sum(a, b)), g.built(term.Copair, g.any(a, c), g.any(b, c))), r
	case "lookup_update", "lookup_other":
		return term.Then(term.NewUpdate(pickOne(g, g.locations...)), term.NewLookup(pickOne(g, g.locations...))), r
	case "untag_tag", "untag_other":
		return term.Then(term.NewTag(pickOne(g, g.exceptions...)), term.NewUntag(pickOne(g, g.exceptions...))), r
	case "pair_eta":
		return term.Build(term.Pair, term.NewFirst(term.Product(a, b)), term.NewSecond(term.Product(a, b))), r
	case "copair_eta":
		return term.Build(term.Copair, term.NewLeft(term.Sum(a, b)), term.NewRight(term.Sum(a, b))), r
	case "pair_compose":
		return composed(g.any(a, b), g.built(term.Pair, g.any(b, c), g.any(b, term.Int()))), r
	case "copair_compose":
		return composed(g.built(term.Copair, g.any(a, b), g.any(term.Int(), b)), g.any(b, c)), r
	case "down":
		return term.Build(term.Down, g.any(a, b)), r
	case "unfold":
		if l = g.built(term.Loop, test(), g.any(term.Unit(), term.Unit())); !l.IsZero() && !kernel.Deterministic.Holds(l) {
			l = term.Term{} // its choices cannot all be tried
		}
		return l, r
	case "retest":
		outer := test()
		inner := func() term.Term { return composed(pickOne(g, outer, test()), choice()) }
		return composed(outer, g.built(term.Copair, composed(test(), g.built(term.Copair, inner(), inner())), inner())), r
	case "hoist":
		if l = composed(g.any(term.Unit(), term.Unit()), test(), choice()); l.IsZero() || !kernel.NoCatcher.Holds(l) {
			return term.Term{}, r
		}
		return l, kernel.Hoisted(l, test())
	case "eval":
		operands := term.Build(term.Pair, term.NewConstant(value.Int(g.Int64N(3))), term.NewConstant(value.Int(g.Int64N(3))))
		return term.Then(operands, binary(pickOne(g, "add", "mul", "div"), intType)), g.any(term.Unit(), term.Int())
	case "unit", "observe":
		b = term.Unit()
	case "void", "coobserve":
		a = term.Void()
	case "pair_unique":
		b = term.Product(term.Int(), term.Int())
	case "copair_unique":
		a = term.Sum(term.Int(), term.Unit())
	}
	return g.any(a, b), g.any(a, b)
}

func instanceOnTrust(s kernel.Statement, in term.Substitution) (kernel.Theorem, error) {
	law, err := kernel.Trust("a", s)
	if err != nil {
		return kernel.Theorem{}, err
	}
	return law.Instance(in, nil, nil)
}

func (g *termMaker) oracle(goal term.Equation) kernel.Theorem {
	th, _ := g.strongestTrue(goal.Left, goal.Right)
	return th
}

func (g *termMaker) strongestTrue(l, r term.Term) (kernel.Theorem, bool) {
	for relation := lang.Strong; relation <= lang.WeakForBoth; relation++ {
		if e := (term.Equation{Left: l, Right: r, Relation: relation}); isTrue(g.program, e) {
			th, err := instanceOnTrust(kernel.Statement{Claim: e}, term.Substitution{})
			if err != nil {
				panic(err)
			}
			return th, true
		}
	}
	return kernel.Theorem{}, false
}

// checkSound wants some uses that relate different terms, and all of them true.
func checkSound(t *testing.T, use func(*termMaker) (kernel.Theorem, error)) {
	const wanted = 150
	g, accepted := newTermMaker(t, 1), 0
	for trial := 0; trial < 100*wanted && accepted < wanted; trial++ {
		th, err := use(g)
		if e := th.Equation(); err == nil && !term.Same(e.Left, e.Right) {
			e.Relation &^= kernel.IdleWeakness(e.Left, e.Right)
			if accepted++; !isTrue(g.program, e) {
				t.Fatalf("derived, but false: %v %v %v", spelled(e.Left), e.Relation, spelled(e.Right))
			}
		}
	}
	if accepted < wanted/3 {
		t.Errorf("only %d instances were accepted", accepted)
	}
}

func TestNamedRulesAreSound(t *testing.T) {
	for _, name := range kernel.RuleNames() {
		t.Run(name, func(t *testing.T) {
			checkSound(t, func(g *termMaker) (kernel.Theorem, error) {
				l, r := g.sidesFor(name)
				if !l.IsZero() && r.IsZero() {
					r, _ = kernel.RuleNamed(name).Rewrite(l)
				}
				if r.IsZero() {
					return kernel.Theorem{}, kernel.ErrNoMatch
				}
				return kernel.RuleNamed(name).Derive(l, r, nil, g.oracle)
			})
		})
	}
}

func TestStructuralRulesAreSound(t *testing.T) {
	inPart := func(atom term.Term, part int, th kernel.Theorem) (kernel.Theorem, error) {
		if atom.IsZero() || atom.Kind() == term.Loop && (!kernel.Deterministic.Holds(atom) || !kernel.Deterministic.Holds(th.Equation().Right)) {
			return kernel.Theorem{}, kernel.ErrNoMatch
		}
		return th.Congruent(atom, part)
	}
	beside := func(kind term.Kind, other func(*termMaker, term.Term) term.Term) func(*termMaker, kernel.Theorem, term.Term) (kernel.Theorem, error) {
		return func(g *termMaker, th kernel.Theorem, f term.Term) (kernel.Theorem, error) {
			if g.IntN(2) == 0 {
				return inPart(g.built(kind, f, other(g, f)), 0, th)
			}
			return inPart(g.built(kind, other(g, f), f), 1, th)
		}
	}
	for name, use := range map[string]func(*termMaker, kernel.Theorem, term.Term) (kernel.Theorem, error){
		"symmetry": func(_ *termMaker, th kernel.Theorem, _ term.Term) (kernel.Theorem, error) { return th.Symmetric() },
		"weaken and strengthen": func(g *termMaker, th kernel.Theorem, _ term.Term) (kernel.Theorem, error) {
			return th.As(lang.Relation(g.IntN(4)))
		},
		"transitivity": func(g *termMaker, th kernel.Theorem, f term.Term) (kernel.Theorem, error) {
			if next, ok := g.strongestTrue(th.Equation().Right, g.any(f.From(), f.To())); ok {
				return th.Transitive(next)
			}
			return kernel.Theorem{}, kernel.ErrNoMatch
		},
		"substitution": func(g *termMaker, th kernel.Theorem, f term.Term) (kernel.Theorem, error) {
			return th.Substituted(g.any(g.anyType(), f.From()))
		},
		"replacement": func(g *termMaker, th kernel.Theorem, f term.Term) (kernel.Theorem, error) {
			return th.Replaced(g.any(f.To(), g.anyType()))
		},
		"pair":   beside(term.Pair, func(g *termMaker, f term.Term) term.Term { return g.any(f.From(), term.Int()) }),
		"copair": beside(term.Copair, func(g *termMaker, f term.Term) term.Term { return g.any(term.Int(), f.To()) }),
		"down": func(_ *termMaker, th kernel.Theorem, f term.Term) (kernel.Theorem, error) {
			return inPart(term.Build(term.Down, f), 0, th)
		},
		"loop": func(g *termMaker, th kernel.Theorem, f term.Term) (kernel.Theorem, error) {
			switch {
			case f.From() == term.Unit() && f.To() == term.Unit():
				return inPart(g.built(term.Loop, g.any(term.Unit(), term.Bool()), f), 1, th)
			case f.From() == term.Unit() && f.To() == term.Bool():
				return inPart(g.built(term.Loop, f, g.any(term.Unit(), term.Unit())), 0, th)
			}
			return kernel.Theorem{}, kernel.ErrNoMatch
		},
	} {
		t.Run(name, func(t *testing.T) {
			checkSound(t, func(g *termMaker) (kernel.Theorem, error) {
				a, b := g.anyType(), g.anyType()
				if th, ok := g.strongestTrue(g.any(a, b), g.any(a, b)); ok {
					return use(g, th, th.Equation().Left)
				}
				return kernel.Theorem{}, kernel.ErrNoMatch
			})
		})
	}
}

func TestInstancesAreSound(t *testing.T) {
	// These are derived, since a law that is only trusted refuses an empty type.
	var laws []kernel.Law
	for _, c := range theoremsIn(t, twoExceptions+stateLaws+exceptionLaws).Conjectures {
		d := found(t, c.Syntax.Name, statementOf(c))
		law, err := d.checked.Theorem.Generalised(d.checked.Statement)
		if err != nil {
			t.Fatal(err)
		}
		laws = append(laws, law)
	}
	checkSound(t, func(g *termMaker) (kernel.Theorem, error) {
		law, in := pickOne(g, laws...), term.NewSubstitution()
		s := law.Statement()
		in.Types["X"], in.Types["Y"] = g.anyType(), g.anyType()
		for _, b := range s.Binders {
			in.Terms[b] = g.any(in.Type(b.From()), in.Type(b.To()))
		}
		v := term.VocabularyOf(s.Claim.Left, s.Claim.Right)
		for _, x := range v.Locations {
			in.Locations[x] = pickOne(g, g.locations...)
		}
		for _, e := range v.Exceptions {
			in.Exceptions[e] = pickOne(g, g.exceptions...)
		}
		return law.Instance(in, nil, nil)
	})
}

// The kernel infers decorations on its own, and users must see the same ones.
func TestTheKernelAgreesOnDecorations(t *testing.T) {
	g := newTermMaker(t, 3)
	for range 5000 {
		f := g.any(g.anyType(), g.anyType())
		shown := exported(f)
		if got, want := exportedEffects(f.Effects()).String(), shown.Effects.String(); got != want {
			t.Fatalf("%v is %s to the kernel, but %s", shown, got, want)
		}
		if again := imported(shown); !term.SameType(again, f) || !term.Same(again, f) {
			t.Fatalf("%v comes back as %v", shown, exported(again))
		}
	}
}
