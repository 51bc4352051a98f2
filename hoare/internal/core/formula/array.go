package formula

// Default returns zero, false or []: what a local variable starts as, and
// what Get gives outside an array's range.
func Default(sort Sort) *Term {
	switch {
	case sort.Depth > 0:
		return Array(sort)
	case sort == BoolSort:
		return False
	}
	return Zero
}

// Array returns the array of that sort with these elements.
func Array(sort Sort, elems ...*Term) *Term { return node(OpArray, sort, elems...) }

// Len returns an array's length.
func Len(array *Term) *Term {
	array = lengthSource(array)
	switch array.Op {
	case OpArray:
		return Int(int64(len(array.Args)))
	case OpFill:
		return Max(array.Args[0], Zero)
	}
	return node(OpLen, IntSort, array)
}

// InRange says that index is a place in array.
func InRange(array, index *Term) *Term { return And(Le(Zero, index), Lt(index, Len(array))) }

// Get returns array[index].
func Get(array, index *Term) *Term {
	if literal := array.Definition(); literal.Op == OpArray && index.Op == OpInt && InRange(literal, index) == True {
		return literal.Args[index.Value.Int64()]
	}
	return node(OpGet, array.Sort.Elem(), array, index)
}

// Set returns array with elem at index.
func Set(array, index, elem *Term) *Term { return node(OpSet, array.Sort, array, index, elem) }

// Fill returns length copies of elem.
func Fill(length, elem *Term) *Term {
	return node(OpFill, Sort{Base: elem.Sort.Base, Depth: elem.Sort.Depth + 1}, length, elem)
}

// Append returns array with elem after its last element.
func Append(array, elem *Term) *Term { return node(OpAppend, array.Sort, array, elem) }
