package lang

import "slices"

// An assignedSet is the variables that are surely assigned at some point, as a
// list that shares its tail with the sets of earlier points. Nil is the set of
// a point that no run reaches.
type assignedSet struct {
	last *Var
	rest *assignedSet
	size int
}

func (s *assignedSet) with(v *Var) *assignedSet { return &assignedSet{v, s, s.size + 1} }

// since returns what s has gained over one of its tails.
func (s *assignedSet) since(tail *assignedSet) []*Var {
	var vars []*Var
	for ; s.size > tail.size; s = s.rest {
		vars = append(vars, s.last)
	}
	return vars
}

// A cursor stands at one set and answers membership at once. Moving to another
// set, or meeting with it, costs only as much as the two differ.
type cursor struct {
	tails   []*assignedSet // of the current set, by size
	members map[*Var]bool
	reached bool
}

func newCursor() cursor {
	return cursor{tails: []*assignedSet{{}}, members: map[*Var]bool{}, reached: true}
}

func (c *cursor) here() *assignedSet {
	if !c.reached {
		return nil
	}
	return c.tails[len(c.tails)-1]
}

func (c *cursor) assign(vars ...*Var) {
	for _, v := range vars {
		if c.reached && !c.members[v] {
			c.push(c.here().with(v))
		}
	}
}

func (c *cursor) push(s *assignedSet) {
	c.tails, c.members[s.last] = append(c.tails, s), true
}

// split returns the longest tail that s shares with the current set, and its longer tails.
func (c *cursor) split(s *assignedSet) (shared *assignedSet, own []*assignedSet) {
	for ; s.size >= len(c.tails) || c.tails[s.size] != s; s = s.rest {
		own = append(own, s)
	}
	return s, own
}

func (c *cursor) moveTo(s *assignedSet) {
	if c.reached = s != nil; !c.reached {
		return
	}
	shared, own := c.split(s)
	for _, tail := range c.tails[shared.size+1:] {
		delete(c.members, tail.last)
	}
	c.tails = c.tails[:shared.size+1]
	for _, tail := range slices.Backward(own) {
		c.push(tail)
	}
}

// meet returns the set at a point that runs reach from here or from s.
func (c *cursor) meet(s *assignedSet) *assignedSet {
	if s == nil {
		return c.here()
	}
	if !c.reached {
		return s
	}
	common, own := c.split(s)
	for _, tail := range own {
		if c.members[tail.last] {
			common = common.with(tail.last)
		}
	}
	return common
}
