package lemma

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// maxTraced bounds the subterms of a function's body that are followed.
const maxTraced = 2000

// Frame says that two applications of one recursive function are equal, unless
// one is outside the domain, or their arguments differ where the function can
// see it. An array that is only indexed, measured and passed on in its own
// place is seen only between the limits that its reads keep to.
//
// The proof is by induction on the evaluation of s. Like the definition itself,
// it relies on the function's own conditions: its calls stay in the domain, and end.
func Frame(s, t *f.Term) Lemma {
	if s.Func != t.Func || s.Func.Body == nil {
		return Lemma{}
	}
	sDomain, _ := s.Unfold()
	tDomain, _ := t.Unfold()
	cases := []*f.Term{f.Eq(s, t), f.Not(sDomain), f.Not(tDomain)}
	sights := make([]Sight, len(s.Args))
	for i, a := range s.Args {
		cases = append(cases, seenToDiffer(s, i, a, t.Args[i], &sights[i]))
	}
	return always(from("Frame", s, t, sights), f.Or(cases...))
}

// A Sight records how Frame compared two arguments. It has no Index if they were compared whole.
type Sight struct {
	Index    *f.Term // where they differ
	Measured bool
	// If Kept[i] is valid, the Index is within Limits[i], which speaks of the function's Params.
	Kept, Limits []*f.Term
}

func seenToDiffer(call *f.Term, position int, a, b *f.Term, sight *Sight) *f.Term {
	if a == b || a.Sort.Depth == 0 {
		return f.Ne(a, b)
	}
	use := traceArray(call.Func, position)
	if use.escapes {
		return f.Ne(a, b)
	}
	at := Fresh("index", f.IntSort)
	sight.Index, sight.Measured = at, use.measured
	differ := []*f.Term{f.Ne(f.Get(a, at), f.Get(b, at))}
	for _, l := range use.likelyLimits() {
		// Each limit has its own witnesses: arguments that break it, if any do.
		kept := traceArray(call.Func, position).keeps(l)
		differ = append(differ, f.Implies(kept, l.admits(call.Args, at)))
		sight.Kept, sight.Limits = append(sight.Kept, kept), append(sight.Limits, l.admits(call.Func.Params, at))
	}
	if use.measured {
		return f.Or(f.Ne(f.Len(a), f.Len(b)), f.And(differ...))
	}
	return f.And(differ...)
}

// A limit bounds indices by an argument plus a constant, from above or below.
type limit struct {
	position int
	offset   *f.Term
	upper    bool
}

func (l limit) at(args []*f.Term) *f.Term { return f.Add(args[l.position], l.offset) }

func (l limit) admits(args []*f.Term, index *f.Term) *f.Term {
	x, y := l.at(args), index
	if l.upper {
		x, y = y, x
	}
	if gap := constantGap(y, x); gap != nil {
		return f.Le(f.Zero, gap)
	}
	return f.Le(x, y)
}

// constantGap returns x - y if that is a constant, and otherwise nil.
func constantGap(x, y *f.Term) *f.Term {
	if gap, ok := NewRing().Poly(f.Sub(x, y)).Constant(); ok {
		return f.Big(gap)
	}
	return nil
}

// An arrayUse is what a function's body does with one array, for arbitrary arguments.
type arrayUse struct {
	function          *f.Func
	params            []*f.Term // fresh constants
	position, traced  int
	reads, calls      []guarded // indices, and the recursive calls that pass it on
	measured, escapes bool
}

// A guarded term is evaluated only where its guard holds.
type guarded struct{ guard, term *f.Term }

func traceArray(function *f.Func, position int) *arrayUse {
	u := &arrayUse{function: function, position: position}
	for _, param := range function.Params {
		u.params = append(u.params, Fresh(param.Name, param.Sort))
	}
	domain, body := f.Apply(function, u.params...).Unfold()
	u.trace(body, assuming(f.True, domain))
	return u
}

// assuming adds to a guard the comparisons that p states. Less is always safe.
func assuming(guard, p *f.Term) *f.Term {
	if p.Op == f.OpAnd {
		for _, part := range p.Args {
			guard = assuming(guard, part)
		}
		return guard
	}
	simple := true
	f.Walk(func(t *f.Term) bool {
		simple = simple && !t.IsQuantifier() && t.Op != f.OpGet && (t.Op != f.OpApply || len(t.Args) == 0)
		return simple
	}, p)
	if simple {
		return f.And(guard, p)
	}
	return guard
}

func (u *arrayUse) trace(t, guard *f.Term) {
	array, parts := u.params[u.position], t.Args
	u.traced++
	switch {
	case u.escapes || t == array || u.traced > maxTraced:
		u.escapes = true
		return
	case t.Op == f.OpLen && parts[0] == array:
		u.measured, parts = true, nil
	case t.Op == f.OpGet && parts[0] == array:
		u.reads, parts = append(u.reads, guarded{guard, parts[1]}), parts[1:]
	case t.Op == f.OpApply && t.Func == u.function && parts[u.position] == array:
		u.calls = append(u.calls, guarded{guard, t})
		parts = slices.Delete(slices.Clone(parts), u.position, u.position+1)
	case t.Op == f.OpApply && t.Func.Body != nil && t.Func.Domain == nil && !t.Func.Recursive:
		_, body := t.Unfold()
		parts = []*f.Term{body}
	case t.IsQuantifier():
		at := Fresh(parts[0].Name, parts[0].Sort)
		u.trace(bodyAt(t, at), assuming(guard, InRange(t, at)))
		parts = parts[2:]
	case t.Op == f.OpIte:
		u.trace(parts[1], assuming(guard, parts[0]))
		u.trace(parts[2], assuming(guard, f.Not(parts[0])))
		parts = parts[:1]
	}
	for _, part := range parts {
		u.trace(part, guard)
		if t.Op == f.OpAnd || t.Op == f.OpOr || t.Op == f.OpImplies {
			guard = assuming(guard, Literal(part, t.Op != f.OpOr))
		}
	}
}

// keeps says that each read is within the limit, and that no call widens it.
func (u *arrayUse) keeps(l limit) *f.Term {
	var all []*f.Term
	for _, read := range u.reads {
		all = append(all, f.Implies(read.guard, l.admits(u.params, read.term)))
	}
	for _, call := range u.calls {
		all = append(all, f.Implies(call.guard, l.admits(u.params, l.at(call.term.Args))))
	}
	return f.And(all...)
}

// likelyLimits only guesses: the arguments that a read is at, or is guarded by.
func (u *arrayUse) likelyLimits() (limits []limit) {
	for position, param := range u.params {
		for _, read := range u.reads {
			var offsets []*f.Term
			f.Walk(func(t *f.Term) bool {
				if t == param && t.Sort == f.IntSort {
					offsets = []*f.Term{f.Int(-1), f.Zero}
				}
				return true
			}, read.guard, read.term)
			if len(offsets) > 0 && constantGap(read.term, param) != nil {
				offsets = []*f.Term{constantGap(read.term, param)}
			}
			for _, offset := range offsets {
				for _, l := range []limit{{position, offset, true}, {position, offset, false}} {
					widens := func(call guarded) bool { return l.admits(u.params, l.at(call.term.Args)) == f.False }
					if !slices.Contains(limits, l) && !slices.ContainsFunc(u.calls, widens) {
						limits = append(limits, l)
					}
				}
			}
		}
	}
	return limits
}
