package ground

// This file adds the instances of congruence that a candidate model violates,
// which is Ackermann's reduction on demand.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// An application is an unknown that depends on nothing but its arguments.
type application struct {
	result literal
	term   *formula.Term
	args   []literal
}

func (s *search) addApplication(result literal, t *formula.Term) {
	args := s.literalsOf(t.Args)
	s.applications = append(s.applications, application{result, t, args})
}

// arrays holds, for each array, those that a true equation relates it to.
type arrays map[literal][]literal

func (s *search) equalArrays() arrays {
	equal := arrays{}
	for i, n := range s.nodes {
		if n.kind == kindSame && s.isTrue(literal(2*i)) {
			x, y := n.operands[0], n.operands[1]
			equal[x], equal[y] = append(equal[x], y), append(equal[y], x)
		}
	}
	return equal
}

// A candidate gives values to the nodes, from a full assignment.
type candidate struct {
	*search
	equal  arrays
	paths  map[literal]map[literal]literal
	values map[literal]string
}

// towards maps each array that equals root to the next on a shortest path to it.
func (c candidate) towards(root literal) map[literal]literal {
	if next, known := c.paths[root]; known {
		return next
	}
	next := map[literal]literal{root: root}
	c.paths[root] = next
	for queue := []literal{root}; len(queue) > 0; queue = queue[1:] {
		for _, x := range c.equal[queue[0]] {
			if _, seen := next[x]; !seen {
				next[x], queue = queue[0], append(queue, x)
			}
		}
	}
	return next
}

func (c candidate) valueOf(l literal) string {
	if _, known := c.values[l]; !known {
		switch n := c.node(l); n.term.Sort {
		case formula.IntSort:
			c.values[l] = c.simplex.value(n.form).RatString()
		case formula.BoolSort:
			c.values[l] = strconv.FormatBool(c.isTrue(l))
		default:
			for x := range c.towards(l) {
				c.values[x] = "#" + strconv.Itoa(l.index())
			}
		}
	}
	return c.values[l]
}

// path returns the premises by which true equations make the arrays x and y equal.
func (c candidate) path(x, y literal) (premises []*premise) {
	next := c.towards(y)
	for from := x; from != y; from = next[from] {
		u, v := c.node(from).term, c.node(next[from]).term
		if l, known := c.byShape[shape{kindSame, [2]literal{from, next[from]}}]; !known || !c.isTrue(l) {
			premises = append(premises, symmetry(v, u))
		}
		if from != x {
			premises = append(premises, transitivity(c.node(x).term, u, v))
		}
	}
	return premises
}

// incongruent returns premises that the full assignment does not satisfy.
func (s *search) incongruent() (premises []*premise) {
	c := candidate{s, s.equalArrays(), map[literal]map[literal]literal{}, map[literal]string{}}
	for i, n := range s.nodes {
		if n.kind == kindSame && !s.isTrue(literal(2*i)) && c.valueOf(n.operands[0]) == c.valueOf(n.operands[1]) {
			premises = append(premises, c.path(n.operands[0], n.operands[1])...)
		}
	}
	type signature struct {
		op       formula.Op
		function *formula.Func
		args     string
	}
	alike := map[signature][]application{}
	for _, b := range s.applications {
		values := make([]string, len(b.args))
		for i, arg := range b.args {
			values[i] = c.valueOf(arg)
		}
		key := signature{b.term.Op, b.term.Func, strings.Join(values, " ")}
		if earlier := alike[key]; len(earlier) > 0 {
			premises = append(premises, c.relate(c.nearest(earlier, b), b)...)
		}
		alike[key] = append(alike[key], b)
	}
	return premises
}

// nearest returns the application whose arguments the fewest equations separate
// from those of b. An instance for near ones is short, and of use on many paths.
func (c candidate) nearest(others []application, b application) application {
	distance := func(a application) (total int) {
		for i, arg := range a.args {
			if arg != b.args[i] && c.node(arg).kind != kindArray {
				total++
				continue
			}
			for next := c.towards(b.args[i]); arg != b.args[i]; arg = next[arg] {
				total++
			}
		}
		return total
	}
	return slices.MinFunc(others, func(x, y application) int { return distance(x) - distance(y) })
}

// relate returns the premises that make the results of two applications equal, unless they are.
func (c candidate) relate(a, b application) []*premise {
	if c.valueOf(a.result) == c.valueOf(b.result) {
		return nil
	}
	premises := []*premise{congruence(a, b, c.node(a.result).term, c.node(b.result).term)}
	for i, arg := range a.args {
		if c.node(arg).kind == kindArray {
			premises = append(premises, c.path(arg, b.args[i])...)
		}
	}
	return premises
}
