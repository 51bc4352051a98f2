package formula

import "slices"

// With returns t with other arguments, simplified as its constructor would.
func (t *Term) With(args []*Term) *Term {
	if slices.Equal(args, t.Args) {
		return t
	}
	switch t.Op {
	case OpNamed:
		return Named(t.Name, args[0])
	case OpNot:
		return Not(args[0])
	case OpAnd:
		return And(args...)
	case OpOr:
		return Or(args...)
	case OpImplies:
		return Implies(args[0], args[1])
	case OpIte:
		return Ite(args[0], args[1], args[2])
	case OpEq:
		return Eq(args[0], args[1])
	case OpLt:
		return Lt(args[0], args[1])
	case OpLe:
		return Le(args[0], args[1])
	case OpNeg:
		return Neg(args[0])
	case OpAdd:
		return Add(args[0], args[1])
	case OpSub:
		return Sub(args[0], args[1])
	case OpMul:
		return Mul(args[0], args[1])
	case OpDiv:
		return Div(args[0], args[1])
	case OpMod:
		return Mod(args[0], args[1])
	case OpGcd:
		return Gcd(args[0], args[1])
	case OpDivides:
		return Divides(args[0], args[1])
	case OpLen:
		return Len(args[0])
	case OpGet:
		return Get(args[0], args[1])
	case OpApply:
		return Apply(t.Func, args...)
	case OpForall:
		return Forall(args[0], args[1], args[2:]...)
	case OpExists:
		return Exists(args[0], args[1], args[2:]...)
	}
	return node(t.Op, t.Sort, args...)
}

// MapArgs returns t with f applied to each argument.
func (t *Term) MapArgs(f func(*Term) *Term) *Term {
	args := make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = f(arg)
	}
	return t.With(args)
}

// Walk calls visit once for each distinct subterm of roots, parents first.
// It enters a term's arguments only if visit returns true.
func Walk(visit func(*Term) bool, roots ...*Term) {
	seen := map[*Term]bool{}
	var walk func(*Term)
	walk = func(t *Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		if visit(t) {
			for _, arg := range t.Args {
				walk(arg)
			}
		}
	}
	for _, root := range roots {
		walk(root)
	}
}

// Substitute replaces subterms of t, all at once and without capture. Each
// key is a bound variable or a closed term.
func Substitute(t *Term, replace map[*Term]*Term) *Term {
	s := substitution{replace: replace, done: map[*Term]*Term{}, onlyBound: true}
	for key := range replace {
		s.onlyBound = s.onlyBound && key.Op == OpBound
	}
	return s.apply(t)
}

type substitution struct {
	replace, done map[*Term]*Term
	onlyBound     bool
}

func (s *substitution) apply(t *Term) *Term {
	if result, ok := s.replace[t]; ok {
		return result
	}
	if len(t.Args) == 0 || s.onlyBound && t.Closed() {
		return t
	}
	result, ok := s.done[t]
	if !ok {
		result = s.avoidingCapture(t).MapArgs(s.apply)
		s.done[t] = result
	}
	return result
}

// avoidingCapture renames a quantifier's variable if s mentions it.
func (s *substitution) avoidingCapture(t *Term) *Term {
	if !t.IsQuantifier() {
		return t
	}
	var mentioned []*Term
	for key, replacement := range s.replace {
		mentioned = append(mentioned, key, replacement)
	}
	v := t.Args[0]
	if !freeInAny(v, mentioned) {
		return t
	}
	args := slices.Clone(t.Args)
	args[0] = unused(v, append(mentioned, t.Args...))
	args[1] = Substitute(args[1], map[*Term]*Term{v: args[0]})
	return node(t.Op, BoolSort, args...)
}

func freeInAny(v *Term, terms []*Term) bool {
	return slices.ContainsFunc(terms, func(t *Term) bool { return slices.Contains(t.free, v) })
}

// unused returns a variable like v that is free in none of terms.
func unused(v *Term, terms []*Term) *Term {
	for freeInAny(v, terms) {
		v = Bound(v.Name+"'", v.Sort)
	}
	return v
}

// Unfold returns what the definition of an applied function gives: where
// domain holds, t equals body. The function must have a Body.
func (t *Term) Unfold() (domain, body *Term) {
	arguments := make(map[*Term]*Term, len(t.Args))
	for i, param := range t.Func.Params {
		arguments[param] = t.Args[i]
	}
	domain = True
	if t.Func.Domain != nil {
		domain = Substitute(t.Func.Domain, arguments)
	}
	return domain, Substitute(t.Func.Body, arguments)
}

// Symbols returns the symbols of terms, in the order of first occurrence.
func Symbols(terms ...*Term) (symbols []*Term) {
	Walk(func(t *Term) bool {
		if t.Op == OpSymbol {
			symbols = append(symbols, t)
		}
		return true
	}, terms...)
	return symbols
}

// Larger reports whether terms have more than limit distinct subterms, or are
// more than limit. It looks at no more of them than it must.
func Larger(limit int, terms ...*Term) bool {
	if len(terms) > limit {
		return true
	}
	Walk(func(*Term) bool {
		limit--
		return limit >= 0
	}, terms...)
	return limit < 0
}
