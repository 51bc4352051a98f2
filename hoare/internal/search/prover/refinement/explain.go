package refinement

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/poly"
)

// An atom that is longer than maxAtomText, or has an operator, gets a letter.
const maxAtomText = 16

var letters = []rune("αβγδεζηθκλμνξρστφχψω")

// An explanation writes the terms of one identity as plain polynomials.
type explanation struct {
	*lemma.Ring
	shown    map[*f.Term]*f.Term
	glossary []string
	lettered int
}

// explain writes an identity for people, in lines: the conclusion, the sum, each
// equation that the sum uses with its reason, and what the names stand for.
func explain(r *lemma.Ring, id lemma.Identity) []string {
	x := explanation{Ring: r, shown: map[*f.Term]*f.Term{}}
	conclusion := fmt.Sprintf("%v divides %v, since", id.Modulus, id.Target)
	if id.Modulus == f.Zero {
		conclusion = fmt.Sprintf("%v == 0, since", id.Target)
	}
	target := x.term(f.Mul(f.Big(id.Scale), id.Target))
	var sum string
	if id.Modulus != f.Zero {
		modulus := x.term(id.Modulus)
		text := modulus.String()
		if f.OpNeg <= modulus.Op && modulus.Op <= f.OpMul {
			text = "(" + text + ")"
		}
		sum = x.plus(sum, id.Quotient, text)
	}
	var zeros []string
	for i, e := range id.Equations {
		if len(id.Cofactors[i]) > 0 {
			label := fmt.Sprintf("[%d]", len(zeros)+1)
			sum = x.plus(sum, id.Cofactors[i], label)
			premise, left, right, law := e.Parts()
			zeros = append(zeros, fmt.Sprintf("  %s = %v, which is 0 %s", label, f.Sub(x.term(left), x.term(right)), reason(premise, law)))
		}
	}
	return slices.Concat([]string{conclusion, fmt.Sprintf("  %v = %s", target, cmp.Or(sum, "0"))}, zeros, x.glossary)
}

func reason(premise *f.Term, law string) string {
	switch {
	case premise.Op == f.OpDivides:
		return fmt.Sprintf("as %v divides %v", premise.Args[0], premise.Args[1])
	case law != "":
		return law
	}
	return "in this case"
}

func (x *explanation) plus(sum string, cofactor poly.Poly, factor string) string {
	if len(cofactor) == 0 {
		return sum
	}
	sign, leading := " + ", ""
	if cofactor[0].Coef.Sign() < 0 {
		sign, leading, cofactor = " - ", "-", cofactor.Neg()
	}
	if sum == "" {
		sign = leading
	}
	if text := x.poly(cofactor).String(); len(cofactor) > 1 {
		factor = "(" + text + ") * " + factor
	} else if text != "1" {
		factor = text + " * " + factor
	}
	return sum + sign + factor
}

// poly writes p, which leads with a positive coefficient.
func (x *explanation) poly(p poly.Poly) *f.Term {
	sum := f.Zero
	for _, t := range p {
		product, combine := f.Big(t.Coef), f.Add
		if t.Coef.Sign() < 0 {
			product, combine = f.Neg(product), f.Sub
		}
		for v := range t.Mono.Vars() {
			product = f.Mul(product, x.term(x.Atom(v)))
		}
		sum = combine(sum, product)
	}
	return sum
}

func (x *explanation) term(t *f.Term) *f.Term {
	t = t.Definition()
	if shown, ok := x.shown[t]; ok {
		return shown
	}
	shown, name := t, ""
	if abbreviation := x.Abbreviation(t); abbreviation != nil {
		name = abbreviation.Name
	}
	switch {
	case f.OpNeg <= t.Op && t.Op <= f.OpMul:
		shown = t.MapArgs(x.term)
	case name == "" && len(t.Args) > 0 && (t.Op == f.OpDiv || t.Op == f.OpMod || t.Op == f.OpIte || len(t.String()) > maxAtomText):
		name = string(letters[x.lettered%len(letters)]) + strings.Repeat("′", x.lettered/len(letters))
		x.lettered++
	}
	if name != "" {
		x.glossary = append(x.glossary, fmt.Sprintf("  where %s = %v", name, shown))
		shown = f.Symbol(name, f.IntSort)
	}
	x.shown[t] = shown
	return shown
}
