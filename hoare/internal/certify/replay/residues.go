package replay

// This file replays the lemmas about constant moduli.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/certify/lists"
	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// residue stands for a remainder in the test of a congruence.
var residue = f.Bound("residue'", f.IntSort)

// A congruence says that if its premise holds, the remainder of a difference passes a test.
type congruence struct {
	premise *term
	parts   []*f.Term // a term, and perhaps one to subtract
	modulus int64
	test    *f.Term
	prove   func(w *writer, premise string) string
}

func isResidue(n int64) *f.Term { return f.Eq(residue, f.Int(n)) }

// passing is the congruence whose premise is its own test.
func passing(t *f.Term, k int64, test *f.Term) congruence {
	premise := binding{residue: operate(f.OpMod, plain(t), plain(f.Int(k)))}.in(test)
	return congruence{premise, []*f.Term{t}, k, test, func(_ *writer, premise string) string { return premise }}
}

// congruences has each maker of them.
var congruences = map[string]func(inputs) congruence{
	"Modulo": func(a inputs) congruence {
		l, k := lawOf(a[0].(lemma.Equation)), a[1].(int64)
		sides := []*f.Term{l.left.value, l.right.value}
		return congruence{l.premise, sides, k, isResidue(0), func(w *writer, premise string) string {
			return use("Modulo", fmt.Sprint(k), w.formula(sides[0]), w.formula(sides[1]), w.sides(l, premise))
		}}
	},
	"Indivisible": func(a inputs) congruence {
		k, t := a[0].(int64), a.term(1)
		premise := not(operate(f.OpDivides, plain(f.Int(k)), plain(t)))
		return congruence{premise, []*f.Term{t}, k, f.Not(isResidue(0)), func(w *writer, premise string) string {
			return use("Indivisible", fmt.Sprint(k), w.formula(t), premise)
		}}
	},
}

func (r ring) exhausted(k int64, all []lemma.Congruence) claim {
	var said []congruence
	for _, c := range all {
		if origin := c.Origin(); origin.Maker != "" {
			said = append(said, congruences[origin.Maker](origin.Args))
		}
	}
	return r.incompatible(k, said)
}

// eachResidue visits the rows of the table of t % k.
func (r ring) eachResidue(t *f.Term, k int64, visit func(row []int64, result int64)) {
	p := r.Poly(t)
	vars := p.Vars()
	var extend func(row []int64)
	extend = func(row []int64) {
		if len(row) < len(vars) {
			for n := range k {
				extend(append(row, n))
			}
			return
		}
		result := p.Eval(func(v poly.Var) *big.Int { return big.NewInt(row[slices.Index(vars, v)]) })
		visit(row, result.Mod(result, big.NewInt(k)).Int64())
	}
	extend(nil)
}

func (r ring) residues(t *f.Term, k int64) claim {
	var possible []*f.Term
	r.eachResidue(t, k, func(_ []int64, result int64) {
		if !slices.Contains(possible, isResidue(result)) {
			possible = append(possible, isResidue(result))
		}
	})
	return r.incompatible(k, []congruence{passing(t, k, f.Not(f.Or(possible...)))})
}

func (r ring) table(t *f.Term, k int64) (rows []claim) {
	r.eachResidue(t, k, func(row []int64, result int64) {
		var all []congruence
		for i, v := range r.Poly(t).Vars() {
			all = append(all, passing(r.Atom(v), k, isResidue(row[i])))
		}
		rows = append(rows, r.incompatible(k, append(all, passing(t, k, f.Not(isResidue(result))))))
	})
	return rows
}

// incompatible denies the premises of congruences that no residues modulo k meet.
func (r ring) incompatible(k int64, all []congruence) claim {
	premises := lists.Map(all, func(c congruence) *term { return c.premise })
	return given(premises, plain(f.False), func(w *writer, hypotheses []string) string {
		s := newSchema()
		var reflected []string
		for i, c := range all {
			p, proof := r.reduce(w, c, hypotheses[i])
			general := sum(p, func(v poly.Var) *f.Term { return s.variable(r.Atom(v)) })
			modulus, test := fmt.Sprint(c.modulus), lambda(s.Formula(c.test), typed(s.Formula(residue), "Z"))
			s.assume(holds(gallina.Call(test, gallina.Call("remainder", s.Formula(general), modulus))), proof)
			reflected = append(reflected, gallina.Call("LemmasResidues.Congruence", s.reflect(general), modulus, test))
		}
		solution := lists.Map(s.terms, func(t *f.Term) string { return s.Formula(s.of[t]) })
		return w.conclude(s, holds("false"), fmt.Sprintf("intros %s; LemmasResidues.exhaust %d %s %s",
			strings.Join(append(solution, "**"), " "), k, typed(gallina.List(solution), "list Z"), typed(gallina.List(reflected), "list LemmasResidues.congruence")))
	})
}

// reduce returns the polynomial of c with the least coefficients, and proves that it passes the test.
func (r ring) reduce(w *writer, c congruence, premise string) (reduced poly.Poly, proof string) {
	id, whole := r.identity(w), r.Poly(c.parts[0])
	text, general := w.formula(c.parts[0]), id.term(c.parts[0])
	for _, other := range c.parts[1:] {
		whole, text, general = whole.Sub(r.Poly(other)), minus(text, w.formula(other)), minus(general, id.term(other))
	}
	var multiple poly.Poly
	for _, t := range whole {
		quotient, remainder := new(big.Int).DivMod(t.Coef, big.NewInt(c.modulus), new(big.Int))
		reduced = reduced.Add(poly.Const(remainder).Mul(t.Mono.Poly()))
		multiple = multiple.Add(poly.Const(quotient).Mul(t.Mono.Poly()))
	}
	modulus := fmt.Sprint(c.modulus)
	same := id.prove(general, plus(id.poly(reduced), times(modulus, id.poly(multiple))))
	return reduced, use("reduce", lambda(w.formula(c.test), w.binder(residue)), modulus, text,
		w.formula(r.Term(reduced)), w.formula(r.Term(multiple)), same, c.prove(w, premise))
}

// reflect writes a sum of products of the schema's variables as a `polynomial`.
func (s *schema) reflect(t *f.Term) string {
	switch t.Op {
	case f.OpInt:
		return gallina.Call("LemmasResidues.Number", s.Formula(t))
	case f.OpAdd:
		return gallina.Call("LemmasResidues.Plus", lists.Map(t.Args, s.reflect)...)
	case f.OpMul:
		return gallina.Call("LemmasResidues.Times", lists.Map(t.Args, s.reflect)...)
	}
	return fmt.Sprintf("(LemmasResidues.Unknown %d)", slices.IndexFunc(s.terms, func(atom *f.Term) bool { return s.of[atom] == t }))
}

// commonMultiple takes in one divisor at a time.
func commonMultiple(t *f.Term, divisors []int64) (steps []claim) {
	divides := func(d *f.Term) *term { return operate(f.OpDivides, plain(d), plain(t)) }
	lcm := f.One
	for _, divisor := range divisors {
		before, d := lcm, f.Int(divisor)
		after := f.Mul(before, f.Div(d, f.Gcd(before, d)))
		steps = append(steps, claim{term: equal(operate(f.OpAnd, divides(before), divides(d)), divides(after)), prove: func(w *writer) string {
			args := lists.Map([]*f.Term{before, d, after, t}, w.formula)
			return use("CommonMultiple", append(args, w.computed(f.IntSort, gallina.Call("Z.lcm", args[:2]...), args[2]))...)
		}})
		lcm = after
	}
	return steps
}
