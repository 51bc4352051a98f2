package invariants

import (
	"slices"

	f "github.com/impexc/impexc/hoare/internal/core/formula"
)

// maxReadSize keeps candidates to what a person would write.
const maxReadSize = 60

// A reader rewrites terms of a clause in the parameters of an unknown, given
// what those stand for there.
type reader struct{ done map[*f.Term]*f.Term }

// newReader prefers, for a term that several parameters hold, the earliest of order.
func newReader(u *Unknown, args, order []*f.Term) *reader {
	r := &reader{done: map[*f.Term]*f.Term{}}
	for _, param := range slices.Backward(order) {
		arg := args[slices.Index(u.Params, param)]
		r.name(arg, param)
		if arg.Sort.Depth > 0 {
			r.name(f.Len(arg), f.Len(param))
		}
	}
	return r
}

func (r *reader) name(t, as *f.Term) {
	if len(f.Symbols(t)) > 0 {
		r.done[t] = as
	}
}

func (l *loop) reader(args []*f.Term) *reader {
	r := newReader(&l.Unknown, args, slices.Concat(l.written, l.steady))
	// A bound that was taken from an array before the loop is likely its length still.
	for _, v := range l.Visits {
		for i, param := range l.Params {
			if param.Sort.Depth > 0 && args[i] == v.Head[i] && slices.Contains(l.written, param) && v.Entry[i].Op != f.OpArray && !l.resizes(param) {
				r.name(f.Len(v.Entry[i]), f.Len(param))
			}
		}
	}
	return r
}

// resizes reports whether a run has changed the length of an array in the loop.
func (l *loop) resizes(array *f.Term) bool {
	start := l.start(array)
	return start != nil && !l.runsAllow(f.Eq(f.Len(array), f.Len(start)))
}

// start returns a written parameter's value on entry, in the steady ones, or nil.
func (l *loop) start(param *f.Term) *f.Term {
	entry := l.Visits[0].Entry
	return newReader(&l.Unknown, entry, l.steady).read(entry[slices.Index(l.Params, param)])
}

// read returns nil if t cannot be said in the parameters, or only at length.
func (r *reader) read(t *f.Term) *f.Term {
	if result := r.rewrite(t); result != nil && sayable(result) {
		return result
	}
	return nil
}

func sayable(t *f.Term) bool {
	size := 0
	var fits func(*f.Term) bool
	fits = func(t *f.Term) bool {
		size++
		return size <= 2*maxReadSize && t.Op != f.OpSet && !slices.ContainsFunc(t.Args, func(arg *f.Term) bool { return !fits(arg) })
	}
	return fits(t)
}

func (r *reader) rewrite(t *f.Term) *f.Term {
	result, seen := r.done[t]
	if seen {
		return result
	}
	switch {
	case t.Op == f.OpSymbol || t.Op == f.OpApply && (t.Func.Body == nil || t.Func.Body == f.True):
	case t.Op == f.OpNamed:
		result = r.rewrite(t.Args[0])
	default:
		args := make([]*f.Term, len(t.Args))
		for i, arg := range t.Args {
			if args[i] = r.rewrite(arg); args[i] == nil {
				r.done[t] = nil
				return nil
			}
		}
		if result = t.With(args); result.Op == f.OpGet {
			result = element(result.Args[0], result.Args[1])
		}
	}
	if result != nil && f.Larger(maxReadSize, result) {
		result = nil
	}
	r.done[t] = result
	return result
}

// element reads through the writes that built an array, as if all were in range.
func element(array, index *f.Term) *f.Term {
	switch args := array.Args; array.Op {
	case f.OpSet:
		return f.Ite(f.Eq(index, args[1]), args[2], element(args[0], index))
	case f.OpAppend:
		return f.Ite(f.Eq(index, f.Len(args[0])), args[1], element(args[0], index))
	case f.OpFill:
		return args[1]
	case f.OpIte:
		return f.Ite(args[0], element(args[1], index), element(args[2], index))
	}
	return f.Get(array, index)
}
