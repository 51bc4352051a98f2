package lemma

import f "github.com/impexc/impexc/hoare/internal/core/formula"

// Access pushes t, a Get or a Len, one step into the way its array was built.
// The Lemma is empty if nothing is known of that.
func Access(t *f.Term) Lemma {
	if simpler := access(t); simpler != nil {
		return always(from("Access", t), f.Eq(t, simpler))
	}
	return Lemma{}
}

func access(t *f.Term) *f.Term {
	on := func(array *f.Term) *f.Term { return t.With(append([]*f.Term{array}, t.Args[1:]...)) }
	switch array := t.Args[0]; {
	case t.Op != f.OpGet && t.Op != f.OpLen:
	case array.Op == f.OpNamed:
		return on(array.Args[0])
	case array.Op == f.OpIte:
		return f.Ite(array.Args[0], on(array.Args[1]), on(array.Args[2]))
	case array.Op == f.OpGet:
		if row := access(array); row != nil {
			return on(row)
		}
	case t.Op == f.OpGet:
		return element(array, t.Args[1])
	case array.Op == f.OpAppend: // formula.Len itself sees through the other constructors
		return f.Add(f.Len(array.Args[0]), f.One)
	}
	return nil
}

func element(array, index *f.Term) *f.Term {
	args, outside := array.Args, f.Default(array.Sort.Elem())
	switch array.Op {
	case f.OpSet:
		return f.Ite(f.And(f.Eq(index, args[1]), f.InRange(args[0], args[1])), args[2], f.Get(args[0], index))
	case f.OpAppend:
		return f.Ite(f.Eq(index, f.Len(args[0])), args[1], f.Get(args[0], index))
	case f.OpFill:
		return f.Ite(f.And(f.Le(f.Zero, index), f.Lt(index, args[0])), args[1], outside)
	case f.OpArray:
		result := outside
		for i, elem := range args {
			result = f.Ite(f.Eq(index, f.Int(int64(i))), elem, result)
		}
		return result
	}
	return nil
}

// Length says that an array's length is not negative.
func Length(array *f.Term) Lemma { return always(from("Length", array), f.Le(f.Zero, f.Len(array))) }

// SameLength says that equal arrays are equally long.
func SameLength(a, b *f.Term) Lemma {
	return Lemma{from("SameLength", a, b), f.Eq(a, b), f.Eq(f.Len(a), f.Len(b))}
}

// Outside gives the element at an index that is out of range.
func Outside(array, index *f.Term) Lemma {
	return Lemma{from("Outside", array, index), f.Not(f.InRange(array, index)), f.Eq(f.Get(array, index), f.Default(array.Sort.Elem()))}
}
