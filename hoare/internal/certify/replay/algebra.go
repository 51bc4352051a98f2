package replay

// This file replays the lemmas that rest on identities of polynomials.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// A ring is the one in which the prover made a lemma.
type ring struct{ *lemma.Ring }

// An identity is a schema in the making, whose variables are a ring's atoms
// and the abbreviations that it sees through.
type identity struct {
	*schema
	ring
	w *writer
}

func (r ring) identity(w *writer) identity { return identity{newSchema(), r, w} }

// term returns the schema's text for a term that the ring has read.
func (id identity) term(t *f.Term) string {
	switch p := id.Poly(t); {
	case t.Op == f.OpInt:
		return id.Formula(t)
	case len(p) == 1 && p.Degree() == 1 && id.Atom(p.Vars()[0]) == t:
		return id.Formula(id.variable(t))
	case t.Op != f.OpNamed:
		return id.Applied(t, lists.Map(t.Args, id.term))
	case id.of[t] == nil:
		id.assume(equation(f.IntSort, id.Formula(id.variable(t)), id.poly(p)), id.expansion(t))
	}
	return id.Formula(id.variable(t))
}

// expansion proves that an abbreviation equals its polynomial.
func (id identity) expansion(named *f.Term) string {
	w, p, definition := id.w, id.Poly(named), named.Args[0]
	name, expanded := w.formula(named), w.formula(id.ring.Term(p))
	return w.once([2]string{name, expanded}, func() string {
		if definition == id.ring.Term(p) {
			return w.definition(named)
		}
		return transitive(f.IntSort, name, w.formula(definition), expanded, w.definition(named), id.expand(w, definition))
	})
}

// expand proves that t equals its polynomial.
func (r ring) expand(w *writer, t *f.Term) string {
	id := r.identity(w)
	return id.prove(id.term(t), id.poly(r.Poly(t)))
}

// poly returns the schema's text for the ring's Term of p.
func (id identity) poly(p poly.Poly) string {
	return id.Formula(sum(p, func(v poly.Var) *f.Term { return id.variable(id.Atom(v)) }))
}

// sum is Ring.Term with other atoms.
func sum(p poly.Poly, atom func(poly.Var) *f.Term) *f.Term {
	total := f.Zero
	for _, t := range p {
		product := f.One
		for v := range t.Mono.Vars() {
			product = f.Mul(product, atom(v))
		}
		total = f.Add(total, f.Mul(f.Big(t.Coef), product))
	}
	return total
}

func (id identity) prove(left, right string) string {
	return id.w.conclude(id.schema, equation(f.IntSort, left, right), "intros; subst; ring")
}

func plus(x, y string) string  { return gallina.Call("Z.add", x, y) }
func minus(x, y string) string { return gallina.Call("Z.sub", x, y) }
func times(x, y string) string { return gallina.Call("Z.mul", x, y) }

func (r ring) expanded(t *f.Term) claim {
	expansion := r.Term(r.Poly(t))
	return claim{term: equal(plain(t), plain(expansion)), prove: func(w *writer) string {
		return use("equal_intro", "Int", w.formula(t), w.formula(expansion), r.expand(w, t))
	}}
}

// product claims what a lemma says of p, q and their product.
func (r ring) product(maker func(*lemma.Ring, poly.Poly, poly.Poly) lemma.Lemma, p, q poly.Poly) claim {
	own := lemma.NewRing()
	general, args := maker(own, own.Poly(x), own.Poly(y)), []*f.Term{r.Term(p), r.Term(q), r.Term(p.Mul(q))}
	return claim{term: bind([]*f.Term{x, y, f.Mul(x, y)}, lists.Map(args, plain)).in(general.Formula()), prove: func(w *writer) string {
		id := r.identity(w)
		return use(general.Origin().Maker, append(lists.Map(args, w.formula), id.prove(times(id.poly(p), id.poly(q)), id.poly(p.Mul(q))))...)
	}}
}

// bezout has the functions that give the coefficients of Bézout's identity.
var bezout = func() []*gallina.Function {
	_, _, combination, _ := lemma.NewRing().Bezout(x, y).Parts()
	return []*gallina.Function{
		{Identifier: "Lemmas.bezout1", Symbol: combination.Args[0].Args[0].Func},
		{Identifier: "Lemmas.bezout2", Symbol: combination.Args[1].Args[0].Func},
	}
}()

// A law is a lemma.Equation: if the text of its premise is true, the texts of its sides are equal.
type law struct {
	premise, left, right *term
	prove                func(w *writer, premise string) string
}

// laws has each maker of equations.
var laws = map[string]func(args []*term) law{
	"Equal": func(v []*term) law {
		return law{equal(v[0], v[1]), v[0], v[1], func(w *writer, premise string) string {
			return use("equal_elim", "Int", w.text(v[0]), w.text(v[1]), premise)
		}}
	},
	"Multiple": func(v []*term) law {
		return law{operate(f.OpDivides, v[0], v[1]), v[1], rounded(v[1], v[0]), func(w *writer, premise string) string {
			return use("Multiple", w.text(v[0]), w.text(v[1]), premise)
		}}
	},
	"Division": func(v []*term) law {
		return always("Division", v, operate(f.OpMod, v...), operate(f.OpSub, v[0], rounded(v[0], v[1])))
	},
	"CommonDivisor": func(v []*term) law {
		name := "gcd_divides_right"
		if v[2].value == v[0].value {
			name = "gcd_divides_left"
		}
		return always(name, v[:2], v[2], rounded(v[2], operate(f.OpGcd, v[:2]...)))
	},
	"Bezout": func(v []*term) law {
		part := func(i int) *term { return operate(f.OpMul, plain(f.Apply(bezout[i].Symbol, values(v)...)), v[i]) }
		return always("Bezout", v, operate(f.OpGcd, v...), operate(f.OpAdd, part(0), part(1)))
	},
}

// rounded returns d * (n / d).
func rounded(n, d *term) *term { return operate(f.OpMul, d, operate(f.OpDiv, n, d)) }

func always(name string, args []*term, left, right *term) law {
	return law{plain(f.True), left, right, func(w *writer, _ string) string { return use(name, lists.Map(args, w.text)...) }}
}

func lawOf(e lemma.Equation) law {
	return laws[e.Origin().Maker](lists.Map(inputs(e.Origin().Args).all(), plain))
}

// sides proves that the values of the sides of l are equal.
func (w *writer) sides(l law, premise string) string {
	left, right := w.formula(l.left.value), w.formula(l.right.value)
	proof := transitive(f.IntSort, w.text(l.left), w.text(l.right), right, l.prove(w, premise), w.proof(l.right))
	if w.proof(l.left) == "" {
		return proof
	}
	return transitive(f.IntSort, left, w.text(l.left), right, gallina.Call("@eq_sym Z", w.text(l.left), left, w.proof(l.left)), proof)
}

func (r ring) checked(found lemma.Identity) claim {
	var used []law
	var cofactors []poly.Poly
	for i, e := range found.Equations {
		if len(found.Cofactors[i]) > 0 {
			used, cofactors = append(used, lawOf(e)), append(cofactors, found.Cofactors[i])
		}
	}
	scale, target, modulus := f.Big(found.Scale), found.Target, found.Modulus
	premises := lists.Map(used, func(l law) *term { return l.premise })
	return given(premises, operate(f.OpDivides, plain(modulus), plain(target)), func(w *writer, hypotheses []string) string {
		id := r.identity(w)
		general, total, vanishes := "0", "0", reflexive(f.IntSort, "0")
		for i, l := range slices.Backward(used) {
			cofactor, left, right := w.formula(r.Term(cofactors[i])), w.formula(l.left.value), w.formula(l.right.value)
			vanishes = use("add_equation", cofactor, left, right, total, w.sides(l, hypotheses[i]), vanishes)
			total = plus(times(cofactor, minus(left, right)), total)
			general = plus(times(id.poly(cofactors[i]), minus(id.term(l.left.value), id.term(l.right.value))), general)
		}
		expansion := id.prove(times(id.term(scale), id.term(target)), plus(times(id.poly(found.Quotient), id.term(modulus)), general))
		return use("Check", w.formula(scale), w.formula(target), w.formula(r.Term(found.Quotient)), w.formula(modulus), total,
			reflexive(f.BoolSort, "true"), expansion, vanishes)
	})
}
