package replay

// This file says how each kind of lemma is proved.

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// A claim is a term whose text is provably true. The claims of a lemma say as
// much as it does, and about the same subterms, though not always in its words.
type claim struct {
	*term
	// prove shows the text, or with a witness that `there_is` one for which it is true.
	prove   func(*writer) string
	witness *f.Term
}

// inputs are the arguments of a lemma.Origin.
type inputs []any

func (a inputs) term(i int) *f.Term    { return a[i].(*f.Term) }
func (a inputs) terms(i int) []*f.Term { return a[i].([]*f.Term) }
func (a inputs) poly(i int) poly.Poly  { return a[i].(poly.Poly) }
func (a inputs) ring() ring            { return ring{a[0].(*lemma.Ring)} }

func one(c claim) []claim { return []claim{c} }

var (
	x, y, z = f.Symbol("x", f.IntSort), f.Symbol("y", f.IntSort), f.Symbol("z", f.IntSort)

	// kinds has each maker of lemmas but Frame, whose proof takes a search.
	kinds = map[string]func(inputs) []claim{
		"RemainderRange":    numeric(lemma.RemainderRange(x, y)),
		"RemainderNearZero": numeric(lemma.RemainderNearZero(x, y)),
		"Quotient":          numeric(lemma.Quotient(x, y)),
		"NestedQuotient":    numeric(lemma.NestedQuotient(x, y, z)),
		"GcdRange":          numeric(lemma.GcdRange(x, y)),
		"GcdDivides":        numeric(lemma.GcdDivides(x, y)),
		"Square":            numeric(lemma.Square(x)),
		"DivisorBound":      numeric(lemma.DivisorBound(x, y)),
		"PlainMultiples":    numeric(lemma.PlainMultiples(x, y)),
		"Cancel":            numeric(lemma.Cancel(x, y, z)),

		"Length":     ofArrays("Length", func(v []*f.Term) lemma.Lemma { return lemma.Length(v[0]) }),
		"SameLength": ofArrays("SameLength", func(v []*f.Term) lemma.Lemma { return lemma.SameLength(v[0], v[1]) }),
		"Outside":    ofArrays("Outside", func(v []*f.Term) lemma.Lemma { return lemma.Outside(v[0], v[1]) }),
		"Access":     func(a inputs) []claim { return one(accessed(a.term(0))) },

		"Instance": func(a inputs) []claim { return one(instance(a.term(0), a.term(1))) },
		"Witness":  func(a inputs) []claim { return one(witnessed(a.term(0), a.term(1))) },
		"Solvable": func(a inputs) []claim { return one(solvable(a.term(0), a.term(1), a.term(2), a.term(3))) },
		"Unfold":   func(a inputs) []claim { return one(unfolded(a.term(0))) },
		"Compute":  func(a inputs) []claim { return computed(a.term(0), a.terms(1)) },
		"Fix":      func(a inputs) []claim { return one(fixed(a.term(0), a.terms(1))) },

		"Expand":  func(a inputs) []claim { return one(a.ring().expanded(a.term(1))) },
		"Product": func(a inputs) []claim { return one(a.ring().product((*lemma.Ring).Product, a.poly(1), a.poly(2))) },
		"ZeroProduct": func(a inputs) []claim {
			return one(a.ring().product((*lemma.Ring).ZeroProduct, a.poly(1), a.poly(2)))
		},
		"Check": func(a inputs) []claim { return one(a.ring().checked(a[1].(lemma.Identity))) },

		"Residues":       func(a inputs) []claim { return one(a.ring().residues(a.term(1), a[2].(int64))) },
		"ResidueTable":   func(a inputs) []claim { return a.ring().table(a.term(1), a[2].(int64)) },
		"Exhaust":        func(a inputs) []claim { return one(a.ring().exhausted(a[1].(int64), a[2].([]lemma.Congruence))) },
		"CommonMultiple": func(a inputs) []claim { return commonMultiple(a.term(0), a[1].([]int64)) },
		"Prime":          func(a inputs) []claim { return one(prime(a.term(0), a.term(1))) },
	}
)

func (a inputs) all() []*f.Term { return lists.Map(a, func(t any) *f.Term { return t.(*f.Term) }) }

// stated applies the library's lemma of that name, which says general of the
// variables. A lemma about arrays takes the type of their elements first.
func stated(name string, general lemma.Lemma, variables, args []*f.Term) claim {
	return claim{term: bind(variables, lists.Map(args, plain)).in(general.Formula()), prove: func(w *writer) string {
		texts := lists.Map(args, w.formula)
		if sort := args[0].Sort; sort.Depth > 0 {
			texts = slices.Insert(texts, 0, gallina.Code(sort.Elem()))
		}
		return use(name, texts...)
	}}
}

// numeric is for a lemma that says the same of any integers as of x, y and z.
func numeric(general lemma.Lemma) func(inputs) []claim {
	name, variables := general.Origin().Maker, inputs(general.Origin().Args).all()
	return func(a inputs) []claim { return one(stated(name, general, variables, a.all())) }
}

// ofArrays is numeric for a lemma that depends on the sorts of its arguments.
func ofArrays(name string, general func([]*f.Term) lemma.Lemma) func(inputs) []claim {
	return func(a inputs) []claim {
		variables := symbolsFor(a.all(), "v")
		return one(stated(name, general(variables), variables, a.all()))
	}
}

// symbolsFor returns a distinct symbol of the sort of each term. No program has their names.
func symbolsFor(terms []*f.Term, name string) []*f.Term {
	return lists.Map(terms, func(t *f.Term) *f.Term {
		name += " "
		return f.Symbol(name, t.Sort)
	})
}

// witnessing is stated for a general lemma that has a witness of its own.
func witnessing(name string, general lemma.Lemma, variables, args []*f.Term, own, witness *f.Term) claim {
	c := stated(name, general, variables, args)
	c.term = bind(append(variables, own), lists.Map(append(slices.Clip(args), witness), plain)).in(general.Formula())
	c.witness = witness
	return c
}

func solvable(a, b, m, solution *f.Term) claim {
	own, general := lemma.Solvable(x, y, z)
	return witnessing("Solvable", general, []*f.Term{x, y, z}, []*f.Term{a, b, m}, own, solution)
}

func literal(p *term, truth bool) *term {
	if truth {
		return p
	}
	return not(p)
}

func bodyAt(q, at *f.Term) *term { return binding{q.Args[0]: plain(at)}.in(q.Args[1]) }

func inRange(q, at *f.Term) *term { return between(plain(q.Args[2]), plain(at), plain(q.Args[3])) }

// aboutQuantifier applies the library's lemma for the kind of quantifier that q is.
func (w *writer) aboutQuantifier(q *f.Term, name string, more ...string) string {
	return use(quantifierName(q)+"_"+name, append(w.quantifierArgs(q, lists.Map(q.Args, w.formula)), more...)...)
}

func instance(q, at *f.Term) claim {
	if lemma.IsArrayEquality(q) {
		args := []*f.Term{q.Args[0], q.Args[1], at}
		v := symbolsFor(args, "v")
		return stated("equal_instance", lemma.Instance(f.Eq(v[0], v[1]), v[2]), v, args)
	}
	universal := q.Op == f.OpForall
	guard := literal(plain(q), universal)
	if len(q.Args) == 4 {
		guard = operate(f.OpAnd, guard, inRange(q, at))
	}
	return claim{term: implies(guard, literal(bodyAt(q, at), universal)), prove: func(w *writer) string {
		return w.aboutQuantifier(q, "instance", w.formula(at))
	}}
}

func witnessed(q, at *f.Term) claim {
	if lemma.IsArrayEquality(q) {
		v := symbolsFor(q.Args, "v")
		own, general := lemma.Witness(f.Eq(v[0], v[1]), "index")
		return witnessing("equal_witness", general, v, q.Args, own, at)
	}
	existential := q.Op == f.OpExists
	body := literal(bodyAt(q, at), existential)
	if len(q.Args) == 4 {
		body = operate(f.OpAnd, inRange(q, at), body)
	}
	return claim{implies(literal(plain(q), existential), body), func(w *writer) string { return w.aboutQuantifier(q, "witness") }, at}
}

// given claims that premises imply a conclusion. The proof of its text gets proofs of theirs.
func given(premises []*term, conclusion *term, prove func(w *writer, hypotheses []string) string) claim {
	rests := make([]*term, len(premises)+1)
	rests[len(premises)] = conclusion
	for i, premise := range slices.Backward(premises) {
		rests[i] = implies(premise, rests[i+1])
	}
	return claim{term: rests[0], prove: func(w *writer) string {
		hypotheses := lists.Map(premises, func(*term) string { return w.Fresh("H") })
		proof := prove(w, hypotheses)
		for i, premise := range slices.Backward(premises) {
			proof = use("implies_intro", w.text(premise), w.text(rests[i+1]), lambda(proof, hypotheses[i]))
		}
		return proof
	}}
}

// equating claims the conclusion where each of own equals its like in others. The
// proof gets terms that have the texts of own, and the values of others.
func equating(own, others []*f.Term, conclusion *term, prove func(*writer, []*term) string) claim {
	var premises []*term
	for i, t := range own {
		if t != others[i] {
			premises = append(premises, equal(plain(t), plain(others[i])))
		}
	}
	return given(premises, conclusion, func(w *writer, hypotheses []string) string {
		terms := lists.Map(own, plain)
		for i, t := range own {
			if t != others[i] {
				same := use("equal_elim", gallina.Code(t.Sort), w.formula(t), w.formula(others[i]), hypotheses[0])
				terms[i], hypotheses = terms[i].then(plain(others[i]), func(*writer) string { return same }), hypotheses[1:]
			}
		}
		return prove(w, terms)
	})
}

// equalToValue proves that t is `equal` to its value.
func (w *writer) equalToValue(t *term) string {
	return use("equal_intro", gallina.Code(t.value.Sort), w.text(t), w.formula(t.value), w.equation(t))
}

func fixed(t *f.Term, args []*f.Term) claim {
	return equating(t.Args, args, equal(plain(t), plain(t.With(args))), func(w *writer, terms []*term) string {
		return w.equalToValue(apply(t, terms...))
	})
}
