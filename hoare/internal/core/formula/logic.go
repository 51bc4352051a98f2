package formula

import "slices"

// The truth values.
var (
	True  = intern(Term{Op: OpTrue, Sort: BoolSort})
	False = intern(Term{Op: OpFalse, Sort: BoolSort})
)

func node(op Op, sort Sort, args ...*Term) *Term {
	return intern(Term{Op: op, Sort: sort, Args: args})
}

// Bool returns True or False.
func Bool(b bool) *Term {
	if b {
		return True
	}
	return False
}

// Symbol returns the free constant of that name and sort.
func Symbol(name string, sort Sort) *Term { return intern(Term{Op: OpSymbol, Sort: sort, Name: name}) }

// Bound returns the bound variable of that name and sort.
func Bound(name string, sort Sort) *Term { return intern(Term{Op: OpBound, Sort: sort, Name: name}) }

// Nameable reports whether a name would hide anything: t is closed and has parts.
func Nameable(t *Term) bool { return t.Closed() && len(t.Args) > 0 && t.Op != OpNamed }

// Named abbreviates t, if it is Nameable. The name means nothing but t; it
// marks where printing and slicing may cut a formula.
func Named(name string, t *Term) *Term {
	if !Nameable(t) {
		return t
	}
	return intern(Term{Op: OpNamed, Sort: t.Sort, Name: name, Args: []*Term{t}})
}

// Apply returns f(args).
func Apply(f *Func, args ...*Term) *Term {
	return intern(Term{Op: OpApply, Sort: f.Result, Name: f.Name, Func: f, Args: args})
}

// Not returns the negation of p.
func Not(p *Term) *Term {
	switch p.Op {
	case OpTrue:
		return False
	case OpFalse:
		return True
	case OpNot:
		return p.Args[0]
	case OpLt:
		return Le(p.Args[1], p.Args[0])
	case OpLe:
		return Lt(p.Args[1], p.Args[0])
	}
	return node(OpNot, BoolSort, p)
}

// And returns the conjunction of parts.
func And(parts ...*Term) *Term { return junction(OpAnd, True, False, parts) }

// Or returns the disjunction of parts.
func Or(parts ...*Term) *Term { return junction(OpOr, False, True, parts) }

// shortJunction bounds the work that is quadratic in a junction's length:
// flattening, and the search for repeated and opposite parts.
const shortJunction = 16

func junction(op Op, neutral, absorbing *Term, parts []*Term) *Term {
	var kept []*Term
	for i, part := range parts {
		flat := parts[i : i+1]
		if part.Op == op && len(part.Args) <= shortJunction {
			flat = part.Args
		}
		for _, p := range flat {
			recent := kept[max(0, len(kept)-shortJunction):]
			switch {
			case p == absorbing || slices.ContainsFunc(recent, func(q *Term) bool { return opposite(p, q) }):
				return absorbing
			case p != neutral && !slices.Contains(recent, p):
				kept = append(kept, p)
			}
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return node(op, BoolSort, kept...)
}

func opposite(p, q *Term) bool {
	if p.Op == OpLt && q.Op == OpLe || p.Op == OpLe && q.Op == OpLt {
		return p.Args[0] == q.Args[1] && p.Args[1] == q.Args[0]
	}
	return p.Op == OpNot && p.Args[0] == q || q.Op == OpNot && q.Args[0] == p
}

// Implies returns p ==> q.
func Implies(p, q *Term) *Term {
	switch {
	case p == True:
		return q
	case p == False || q == True || p == q:
		return True
	case q == False:
		return Not(p)
	}
	return node(OpImplies, BoolSort, p, q)
}

// Ite returns if c then x else y.
func Ite(c, x, y *Term) *Term {
	switch {
	case c == True || x == y:
		return x
	case c == False:
		return y
	case y == False:
		return And(c, x)
	case x == True:
		return Or(c, y)
	case y == True:
		return Implies(c, x)
	case x == False:
		return And(Not(c), y)
	case c.Op == OpNot:
		return Ite(c.Args[0], y, x)
	}
	return node(OpIte, x.Sort, c, x, y)
}

// Eq returns x == y, for terms of one sort.
func Eq(x, y *Term) *Term {
	switch {
	case x.Definition() == y.Definition():
		return True
	case x.Op == OpInt && y.Op == OpInt:
		return False
	case y == True:
		return x
	case y == False:
		return Not(x)
	case x == True || x == False:
		return Eq(y, x)
	}
	return node(OpEq, BoolSort, x, y)
}

// Ne returns x != y.
func Ne(x, y *Term) *Term { return Not(Eq(x, y)) }

// Forall quantifies body over v, in the range lo..hi if that is given.
func Forall(v, body *Term, bounds ...*Term) *Term { return quantify(OpForall, True, v, body, bounds) }

// Exists is the dual of Forall.
func Exists(v, body *Term, bounds ...*Term) *Term { return quantify(OpExists, False, v, body, bounds) }

func quantify(op Op, overNothing, v, body *Term, bounds []*Term) *Term {
	switch {
	case body == overNothing || len(bounds) == 2 && Lt(bounds[0], bounds[1]) == False:
		return overNothing
	case len(bounds) == 0 && !slices.Contains(body.free, v):
		return body
	}
	// Matrix moves the range under the binder, which must not capture in it.
	if slices.ContainsFunc(bounds, func(b *Term) bool { return slices.Contains(b.free, v) }) {
		renamed := unused(v, append([]*Term{body}, bounds...))
		v, body = renamed, Substitute(body, map[*Term]*Term{v: renamed})
	}
	return node(op, BoolSort, append([]*Term{v, body}, bounds...)...)
}
