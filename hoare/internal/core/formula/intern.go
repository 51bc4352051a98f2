package formula

import (
	"maps"
	"slices"
	"sync"
	"weak"
)

// The table holds terms weakly, so that a process that verifies one version
// of a file after another does not keep them all.
type shard struct {
	sync.Mutex
	terms   map[uint64][]weak.Pointer[Term]
	sweepAt int
}

var table [16]shard

func intern(t Term) *Term {
	t.hash = structuralHash(&t)
	s := &table[t.hash>>60]
	s.Lock()
	defer s.Unlock()
	for _, entry := range s.terms[t.hash] {
		if known := entry.Value(); known != nil && sameNode(known, &t) {
			return known
		}
	}
	if len(s.terms) >= s.sweepAt {
		s.sweep()
	}
	made := new(Term)
	*made = t
	made.Args = slices.Clone(t.Args)
	made.free = freeVariables(made)
	made.sameLength = earlierOfSameLength(made)
	s.terms[t.hash] = append(slices.DeleteFunc(s.terms[t.hash], collected), weak.Make(made))
	return made
}

func collected(entry weak.Pointer[Term]) bool { return entry.Value() == nil }

func (s *shard) sweep() {
	if s.terms == nil {
		s.terms = map[uint64][]weak.Pointer[Term]{}
	}
	maps.DeleteFunc(s.terms, func(_ uint64, bucket []weak.Pointer[Term]) bool {
		return !slices.ContainsFunc(bucket, func(entry weak.Pointer[Term]) bool { return !collected(entry) })
	})
	s.sweepAt = 2*len(s.terms) + 4096
}

func sameNode(a, b *Term) bool {
	return a.Op == b.Op && a.Sort == b.Sort && a.Name == b.Name && a.Func == b.Func &&
		slices.Equal(a.Args, b.Args) && (a.Op != OpInt || a.Value.Cmp(b.Value) == 0)
}

func structuralHash(t *Term) uint64 {
	h := uint64(t.Op)<<16 | uint64(t.Sort.Depth)<<2 | uint64(t.Sort.Base)
	mix := func(word uint64) {
		h = (h + word + 1) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	mix(0)
	for i := range len(t.Name) {
		mix(uint64(t.Name[i]))
	}
	if t.Op == OpInt {
		mix(uint64(t.Value.Sign() + 1))
		for _, word := range t.Value.Bits() {
			mix(uint64(word))
		}
	}
	for _, arg := range t.Args {
		mix(arg.hash)
	}
	return h
}

func freeVariables(t *Term) []*Term {
	if t.Op == OpBound {
		return []*Term{t}
	}
	binds := t.IsQuantifier()
	var free []*Term
	for i, arg := range t.Args {
		for _, v := range arg.free {
			if captured := binds && i < 2 && v == t.Args[0]; !captured && !slices.Contains(free, v) {
				free = append(free, v)
			}
		}
	}
	return free
}

func earlierOfSameLength(t *Term) *Term {
	switch {
	case t.Op == OpSet:
		return lengthSource(t.Args[0])
	case t.Op == OpIte && t.Sort.Depth > 0 && lengthSource(t.Args[1]) == lengthSource(t.Args[2]):
		return lengthSource(t.Args[1])
	case t.Op == OpNamed && t.Args[0].Op == OpArray:
		return t.Args[0]
	case t.Op == OpNamed:
		return t.Args[0].sameLength
	}
	return nil
}

func lengthSource(array *Term) *Term {
	if array.sameLength != nil {
		return array.sameLength
	}
	return array
}
