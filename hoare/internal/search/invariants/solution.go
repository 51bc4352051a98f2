package invariants

import (
	"maps"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/lemma"
	"github.com/impexc/impexc/hoare/internal/core/z3"
)

// read returns the conjuncts of r's definition in a model, as far as they are
// in linear arithmetic.
func (r relation) read(definitions []z3.Sexp) []*f.Term {
	for _, d := range definitions {
		if d.Head() != "define-fun" || len(d.List) != 5 || d.List[1].Text() != r.name || len(d.List[2].List) != len(r.scalars) {
			continue
		}
		names := map[string]*f.Term{"true": f.True, "false": f.False}
		for i, param := range d.List[2].List {
			names[param.Head()] = r.scalars[i]
		}
		if body := parse(d.List[4], names); body != nil && body.Sort == f.BoolSort {
			return parts(body)
		}
	}
	return nil
}

// parse returns nil for what it does not know.
func parse(s z3.Sexp, names map[string]*f.Term) *f.Term {
	if n, ok := s.Int(); ok {
		return f.Big(n)
	}
	if len(s.List) < 2 {
		return names[s.Atom]
	}
	if s.Head() == "let" && len(s.List) == 3 {
		inner := maps.Clone(names)
		for _, binding := range s.List[1].List {
			if len(binding.List) == 2 {
				inner[binding.Head()] = parse(binding.List[1], names)
			}
		}
		return parse(s.List[2], inner)
	}
	if s.Head() == "!" {
		return parse(s.List[1], names)
	}
	var args []*f.Term
	for _, part := range s.List[1:] {
		if args = append(args, parse(part, names)); args[len(args)-1] == nil {
			return nil
		}
	}
	return operate(s.Head(), args)
}

var folds = map[string]func(x, y *f.Term) *f.Term{
	"+": f.Add, "-": f.Sub, "*": f.Mul, "div": f.Div, "mod": f.Mod, "=>": f.Implies,
	"<=": atMost, ">=": func(x, y *f.Term) *f.Term { return atMost(y, x) },
	"<": func(x, y *f.Term) *f.Term { return f.Not(atMost(y, x)) },
	">": func(x, y *f.Term) *f.Term { return f.Not(atMost(x, y)) },
	"=": func(x, y *f.Term) *f.Term {
		if x.Sort != f.IntSort {
			return f.Eq(x, y)
		}
		return f.Eq(balanced(y, x))
	},
}

func operate(name string, args []*f.Term) *f.Term {
	switch {
	case name == "and":
		return f.And(args...)
	case name == "or":
		return f.Or(args...)
	case name == "not":
		return f.Not(args[0])
	case name == "ite" && len(args) == 3:
		return f.Ite(args[0], args[1], args[2])
	case name == "-" && len(args) == 1:
		return f.Neg(args[0])
	case folds[name] == nil:
		return nil
	}
	result := args[0]
	for _, arg := range args[1:] {
		result = folds[name](result, arg)
	}
	return result
}

func atMost(x, y *f.Term) *f.Term {
	plus, minus := balanced(x, y)
	return f.Le(minus, plus)
}

// balanced returns two sums without negative terms whose difference is y - x.
func balanced(x, y *f.Term) (plus, minus *f.Term) {
	ring := lemma.NewRing()
	return sides(ring, ring.Poly(f.Sub(y, x)))
}
