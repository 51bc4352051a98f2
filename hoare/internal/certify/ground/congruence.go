package ground

// This file adds the instances of congruence that a candidate model violates,
// which is Ackermann's reduction on demand.

import (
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

// towards maps each array that equals root to the next on a shortest path to it.
func (equal arrays) towards(root literal) map[literal]literal {
	next := map[literal]literal{root: root}
	for queue := []literal{root}; len(queue) > 0; queue = queue[1:] {
		for _, x := range equal[queue[0]] {
			if _, seen := next[x]; !seen {
				next[x], queue = queue[0], append(queue, x)
			}
		}
	}
	return next
}

// A candidate gives values to the nodes, from a full assignment.
type candidate struct {
	*search
	equal  arrays
	values map[literal]string
}

func (c candidate) valueOf(l literal) string {
	if _, known := c.values[l]; !known {
		switch n := c.node(l); n.term.Sort {
		case formula.IntSort:
			c.values[l] = c.simplex.value(n.form).RatString()
		case formula.BoolSort:
			c.values[l] = strconv.FormatBool(c.isTrue(l))
		default:
			for x := range c.equal.towards(l) {
				c.values[x] = "#" + strconv.Itoa(l.index())
			}
		}
	}
	return c.values[l]
}

// path returns the premises by which true equations make the arrays x and y equal.
func (c candidate) path(x, y literal) (premises []*premise) {
	next := c.equal.towards(y)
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
	c := candidate{s, s.equalArrays(), map[literal]string{}}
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
	first := map[signature]application{}
	for _, b := range s.applications {
		values := make([]string, len(b.args))
		for i, arg := range b.args {
			values[i] = c.valueOf(arg)
		}
		key := signature{b.term.Op, b.term.Func, strings.Join(values, " ")}
		a, met := first[key]
		switch {
		case !met:
			first[key] = b
		case c.valueOf(a.result) != c.valueOf(b.result):
			premises = append(premises, congruence(a, b, s.node(a.result).term, s.node(b.result).term))
			for i, arg := range a.args {
				if s.node(arg).kind == kindArray {
					premises = append(premises, c.path(arg, b.args[i])...)
				}
			}
		}
	}
	return premises
}
