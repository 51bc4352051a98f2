package value

import "slices"

// Drafts give arrays value semantics without needless copies, in two ways.
//
// Claims. A reference to a draft carries a claim while it is the only one, and
// an update through it is made in place. In a variable or an expression's
// result, the claim is soleClaim. In an element, it is the generation of the
// enclosing array, so a new generation ends all its elements' claims at once.
// Whoever duplicates a reference ends its claim, with Share or ShareElem.
//
// Journals. An update through an unclaimed reference does not copy either,
// because the other references are usually dead: think of a := f(a). A new
// draft takes over the storage, and notes in a journal what it overwrites. The
// superseded draft is rebuilt from the journal only if it is used again. A
// journal that grows long is closed with one copy, which its entries pay for.

type draft struct {
	generation int64    // zero in an array that is not a draft
	journal    *journal // nil unless superseded drafts depend on the storage

	// The rest is zero unless the draft is superseded.
	formerLen int32
	since     int32 // the journal's length at that moment
	searched  int32 // the work of reading elements without rebuilding
}

type journal struct {
	newest  *object // holds the storage
	entries []overwrite
}

type overwrite struct {
	index int
	old   Value
}

const (
	soleClaim = 1
	// shortLen is the length up to which copying an array is cheaper than avoiding it.
	shortLen = 16
	// elemsPerStep is how many elements are copied or compared for one step.
	elemsPerStep = 8
)

// An Editor builds and updates drafts for one goroutine, and meters the work.
type Editor struct {
	Fuel int64 // steps left
	// Refuel is called when Fuel is negative. It may panic to end the work.
	Refuel func()
}

// Spend takes steps from the fuel. A nil Editor has no end of it.
func (e *Editor) Spend(steps int64) {
	if e == nil {
		return
	}
	if e.Fuel -= steps; e.Fuel < 0 {
		e.Refuel()
	}
}

func (e *Editor) touch(elems int) { e.Spend(int64(elems / elemsPerStep)) }

func (v Value) isArray() bool { return v.p != nil && v.p.kind == ArrayKind }

// withClaim returns v with the given claim if v has one.
func (v Value) withClaim(claim int64) Value {
	if v.isArray() && v.n != 0 {
		v.n = claim
	}
	return v
}

func newDraft(elems []Value) *object {
	return &object{kind: ArrayKind, elems: elems, draft: draft{generation: soleClaim}}
}

// Draft returns an array that takes over elems.
func Draft(elems []Value) Value { return Value{n: soleClaim, p: newDraft(elems)} }

// Share returns a second reference to what place holds.
func Share(place *Value) Value {
	if place.isArray() && place.n != 0 { // sealed arrays must not be written
		place.n = 0
	}
	return *place
}

// Peek returns the element of array a at i, if that is quick and i is in
// range. The result may be inspected, but kept only if it is not an array.
func Peek(a, i Value) (Value, bool) {
	if elems := a.p.elems; i.p == nil && uint64(i.n) < uint64(len(elems)) {
		return elems[i.n], true
	}
	return Value{}, false
}

// PeekInt is Peek for an element that is an integer that fits.
func PeekInt(a Value, i int64) (int64, bool) {
	if elems := a.p.elems; uint64(i) < uint64(len(elems)) {
		return elems[i].Int64()
	}
	return 0, false
}

// Poke stores v, which is not an array, at i in the array that a variable
// holds, if that is quick and i is in range.
func Poke(a, i, v Value) bool {
	if o := a.p; a.n != 0 && o.journal == nil && i.p == nil && uint64(i.n) < uint64(len(o.elems)) {
		o.elems[i.n] = v
		return true
	}
	return false
}

// Write is Poke, but also for a draft that keeps a journal.
func (e *Editor) Write(a, i, v Value) bool {
	if a.n == 0 || !InRange(a, i) {
		return false
	}
	e.prepare(a.p, int(i.n))
	a.p.elems[i.n] = v
	return true
}

// Row returns the element at i of the array of arrays that a variable holds,
// if Poke may be given it.
func Row(a, i Value) (Value, bool) {
	if o := a.p; a.n != 0 && i.p == nil && uint64(i.n) < uint64(len(o.elems)) {
		return o.elems[i.n], o.elems[i.n].n == o.generation
	}
	return Value{}, false
}

// InRange reports whether the integer i is an index of the array a.
func InRange(a, i Value) bool { return i.p == nil && uint64(i.n) < uint64(a.Len()) }

// ShareElem returns a second reference to the element of a at i.
func (e *Editor) ShareElem(a, i Value) Value {
	o := a.p
	if o.formerLen > 0 {
		later := o.journal.entries[o.since:]
		// Search the journal until that has cost about as much as rebuilding.
		if work := len(later) + elemsPerStep; int(o.searched)+work <= 2*int(o.formerLen) {
			o.searched += int32(work)
			e.touch(len(later))
			for _, entry := range later {
				if entry.index == int(i.n) {
					return entry.old.withClaim(0)
				}
			}
			return o.journal.newest.elems[i.n].withClaim(0)
		}
	}
	return Share(&o.contents(e)[i.n])
}

// contents returns the elements of an array, which it rebuilds if superseded.
func (o *object) contents(e *Editor) []Value {
	if o.formerLen == 0 {
		return o.elems
	}
	later := o.journal.entries[o.since:]
	e.touch(len(later))
	elems := e.copyOf(o.journal.newest.elems[:o.formerLen])
	for i := len(later) - 1; i >= 0; i-- {
		if entry := later[i]; entry.index < len(elems) {
			elems[entry.index] = entry.old.withClaim(0)
		}
	}
	o.elems, o.draft = elems, draft{generation: soleClaim}
	return elems
}

func (e *Editor) copyOf(elems []Value) []Value {
	e.touch(len(elems))
	if len(elems) > 0 && !elems[0].isArray() {
		return slices.Clone(elems)
	}
	copied := make([]Value, len(elems))
	for i, elem := range elems {
		copied[i] = elem.withClaim(0)
	}
	return copied
}

// successor returns a new draft with the elements of o.
func (e *Editor) successor(o *object) *object {
	elems := o.contents(e)
	if o.generation == 0 || len(elems) <= shortLen {
		return newDraft(e.copyOf(elems))
	}
	if o.journal == nil {
		o.journal = &journal{}
	}
	next := newDraft(elems)
	next.generation, next.journal = o.generation+1, o.journal
	o.journal.newest = next
	o.elems, o.formerLen, o.since = nil, int32(len(elems)), int32(len(o.journal.entries))
	return next
}

// claim makes a variable the only reference to its array.
func (e *Editor) claim(variable *Value) *object {
	if variable.n == 0 {
		*variable = Value{n: soleClaim, p: e.successor(variable.p)}
	}
	return variable.p
}

// prepare must precede each change of an element of the claimed draft o.
func (e *Editor) prepare(o *object, index int) {
	switch j := o.journal; {
	case j == nil:
	case len(j.entries) < len(o.elems):
		j.entries = append(withRoom(j.entries), overwrite{index, o.elems[index]})
	default:
		j.newest = newDraft(e.copyOf(o.elems))
		o.journal = nil
	}
}

// Store puts v in a variable, or in the element of it at a path of indices,
// and returns what was there. If an index is out of range it changes no value,
// and returns that index and false.
func (e *Editor) Store(variable *Value, path []Value, v Value) (Value, bool) {
	if len(path) == 0 {
		old := *variable
		*variable = v
		return old, true
	}
	o := e.claim(variable)
	for depth := 0; ; depth++ {
		i := path[depth]
		if !InRange(Value{p: o}, i) {
			return i, false
		}
		elem := &o.elems[i.n]
		if depth == len(path)-1 {
			e.prepare(o, int(i.n))
			old := elem.withClaim(0)
			*elem = v.withClaim(o.generation)
			return old, true
		}
		if elem.n != o.generation {
			e.prepare(o, int(i.n))
			*elem = Value{n: o.generation, p: e.successor(elem.p)}
		}
		o = elem.p
	}
}

// Push appends v to the array that a variable holds.
func (e *Editor) Push(variable *Value, v Value) {
	checkLen(variable.Len() + 1)
	o := e.claim(variable)
	if len(o.elems) == cap(o.elems) {
		e.touch(len(o.elems))
	}
	o.elems = append(withRoom(o.elems), v.withClaim(o.generation))
}

// withRoom doubles a full slice, where append would add a quarter and so copy
// much more. Very long ones are left to append, to spare memory.
func withRoom[T any](list []T) []T {
	if len(list) == cap(list) && len(list) < MaxLen/4 {
		return slices.Grow(list, len(list))
	}
	return list
}

// Fill returns a draft that holds v n times.
func (e *Editor) Fill(n int, v Value) Value {
	checkLen(n)
	e.touch(n)
	return Draft(Fill(n, v.withClaim(0)).p.elems)
}

// Equal is the function Equal, metered.
func (e *Editor) Equal(a, b Value) bool {
	switch {
	case a.p == b.p:
		return a.n == b.n || a.isArray()
	case a.p == nil || b.p == nil || a.p.kind != b.p.kind || a.Len() != b.Len():
		return false
	case a.p.kind == IntKind:
		e.touch(BitLen(a) / 64)
		return a.p.big.Cmp(b.p.big) == 0
	}
	e.touch(a.Len() + elemsPerStep)
	others := b.p.contents(e)
	for i, elem := range a.p.contents(e) {
		if !e.Equal(elem, others[i]) {
			return false
		}
	}
	return true
}

// Seal makes what place holds immutable, and returns it.
func (e *Editor) Seal(place *Value) Value {
	v := Share(place)
	if v.isArray() && v.p.generation != 0 {
		elems := v.p.contents(e)
		for i := 0; i < len(elems) && elems[i].isArray(); i++ {
			e.Seal(&elems[i])
		}
		v.p.draft = draft{}
	}
	return v
}
