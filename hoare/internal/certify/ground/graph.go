package ground

// This file turns formulas into the graph of coq/Ground.v. A term for which the
// checker has no operator is an unknown, and premises say what is known of it.

import (
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/certify/gallina"
	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/smtlib"
)

// A literal is twice the index of a node, and one more for its negation. It also
// refers to a node that is not Boolean.
type literal int

func (l literal) index() int     { return int(l >> 1) }
func (l literal) negative() bool { return l&1 == 1 }
func (l literal) not() literal   { return l ^ 1 }

// A kind is a constructor of the checker's `node`.
type kind string

const (
	kindNumber  kind = "Number"
	kindNumeral kind = "Numeral"
	kindOpp     kind = "Opp"
	kindAdd     kind = "Add"
	kindSub     kind = "Sub"
	kindMul     kind = "Mul"
	kindFlag    kind = "Flag"
	kindTruth   kind = "Truth"
	kindAnd     kind = "And"
	kindOr      kind = "Or"
	kindImp     kind = "Imp"
	kindIff     kind = "Iff"
	kindEqual   kind = "Equal"
	kindAtMost  kind = "AtMost"
	kindBelow   kind = "Below"
	// The checker sees no array, and an equation of arrays is a flag to it.
	kindArray kind = "array"
	kindSame  kind = "same"
)

var kinds = map[formula.Op]kind{
	formula.OpInt: kindNumeral, formula.OpNeg: kindOpp, formula.OpAdd: kindAdd, formula.OpSub: kindSub, formula.OpMul: kindMul,
	formula.OpTrue: kindTruth, formula.OpFalse: kindTruth, formula.OpAnd: kindAnd, formula.OpOr: kindOr,
	formula.OpImplies: kindImp, formula.OpLe: kindAtMost, formula.OpLt: kindBelow,
}

func kindOf(t *formula.Term) (k kind, interpreted bool) {
	switch {
	case t.Op == formula.OpEq:
		return bySort(t.Args[0].Sort, kindEqual, kindIff, kindSame), true
	case kinds[t.Op] == "" || smtlib.Uninterpreted(t):
		return bySort(t.Sort, kindNumber, kindFlag, kindArray), false
	}
	return kinds[t.Op], true
}

func bySort(sort formula.Sort, integer, boolean, array kind) kind {
	switch sort {
	case formula.IntSort:
		return integer
	case formula.BoolSort:
		return boolean
	}
	return array
}

type node struct {
	kind     kind
	operands []literal
	term     *formula.Term
	form     form        // of an integer
	compares *comparison // of a comparison of integers
}

// A shape identifies a node that has operands.
type shape struct {
	kind     kind
	operands [2]literal
}

// raw applies an operator and simplifies nothing, so that the term has the text
// that a lemma of Coq gives it. Such a term is printed, and never shown to the core.
func raw(op formula.Op, sort formula.Sort, args ...*formula.Term) *formula.Term {
	return gallina.Shape(op, sort, nil, args...)
}

func relation(op formula.Op, x, y *formula.Term) *formula.Term {
	return raw(op, formula.BoolSort, x, y)
}

func equation(x, y *formula.Term) *formula.Term { return relation(formula.OpEq, x, y) }

func (s *search) node(l literal) *node { return s.nodes[l.index()] }

// literalOf returns the literal of t, and adds the nodes that it lacks.
func (s *search) literalOf(t *formula.Term) literal {
	l, known := s.byTerm[t]
	if known {
		return l
	}
	k, interpreted := kindOf(t)
	switch {
	case t.Op == formula.OpNot:
		l = s.literalOf(t.Args[0]).not()
	case interpreted:
		l = s.operation(k, t)
	default:
		return s.unknown(k, t)
	}
	s.byTerm[t] = l
	return l
}

func (s *search) literalsOf(terms []*formula.Term) []literal {
	all := make([]literal, len(terms))
	for i, t := range terms {
		all[i] = s.literalOf(t)
	}
	return all
}

func (s *search) addNode(n *node) literal {
	s.nodes = append(s.nodes, n)
	s.addAtom(n.term.Sort == formula.BoolSort)
	return literal(2 * (len(s.nodes) - 1))
}

func (s *search) operation(k kind, t *formula.Term) literal {
	args := t.Args
	if len(args) > 2 {
		args = []*formula.Term{args[0], raw(t.Op, t.Sort, args[1:]...)}
	}
	n, key := &node{kind: k, operands: s.literalsOf(args), term: t}, shape{kind: k}
	copy(key.operands[:], n.operands)
	l, known := s.byShape[key]
	if known && len(args) > 0 {
		return l
	}
	l = s.addNode(n)
	s.byShape[key] = l
	switch {
	case t.Sort == formula.IntSort:
		n.form = s.formOf(n)
	case k == kindEqual || k == kindAtMost || k == kindBelow:
		s.compare(l)
	}
	for _, literals := range gate(l, n) {
		s.addClause(&clause{literals: literals, gate: n})
	}
	return l
}

func (s *search) formOf(n *node) form {
	operand := func(i int) form { return s.node(n.operands[i]).form }
	switch {
	case n.kind == kindNumeral:
		return form{constant: n.term.Value}
	case n.kind == kindOpp:
		return operand(0).scale(minusOne)
	case n.kind == kindAdd:
		return operand(0).plus(one, operand(1))
	case n.kind == kindSub:
		return operand(0).plus(minusOne, operand(1))
	case len(operand(0).linear) == 0:
		return operand(1).scale(operand(0).constant)
	}
	return operand(0).scale(operand(1).constant)
}

// gate returns the clauses that define the node n, whose literal is l.
func gate(l literal, n *node) [][]literal {
	disjunction := func(r, p, q literal) [][]literal { return [][]literal{{r.not(), p, q}, {r, p.not()}, {r, q.not()}} }
	switch n.kind {
	case kindTruth:
		if n.term == formula.False {
			l = l.not()
		}
		return [][]literal{{l}}
	case kindAnd:
		return disjunction(l.not(), n.operands[0].not(), n.operands[1].not())
	case kindOr:
		return disjunction(l, n.operands[0], n.operands[1])
	case kindImp:
		return disjunction(l, n.operands[0].not(), n.operands[1])
	case kindIff:
		p, q := n.operands[0], n.operands[1]
		return [][]literal{{l.not(), p.not(), q}, {l.not(), p, q.not()}, {l, p, q}, {l, p.not(), q.not()}}
	}
	return nil
}

// unknown adds a term for which the checker has no operator.
func (s *search) unknown(k kind, t *formula.Term) literal {
	n := &node{kind: k, term: t}
	if k == kindNumber {
		variable := s.simplex.unknown()
		n.form, s.unknowns[variable] = form{single(variable), zero}, t
	}
	l := s.addNode(n)
	s.byTerm[t] = l
	switch {
	case t.Op == formula.OpNamed:
		s.state(definition(t))
	case t.Op == formula.OpIte:
		s.state(branches(t)...)
	case t.Op == formula.OpDivides && !smtlib.Uninterpreted(t):
		s.state(divisibility(t))
	case (t.Op == formula.OpDiv || t.Op == formula.OpMod) && !smtlib.Uninterpreted(t):
		s.state(division(t.Args[0], t.Args[1]))
	case t.Op == formula.OpArray && len(t.Args) > 0:
		// A literal is what appending its last element gives, to Z3 and, by computation, to Coq.
		last := len(t.Args) - 1
		s.addApplication(l, raw(formula.OpAppend, t.Sort, formula.Array(t.Sort, t.Args[:last]...), t.Args[last]))
	case len(t.Args) > 0 && !t.IsQuantifier():
		s.addApplication(l, t)
	}
	return l
}

// state adds premises, but for those that it has already.
func (s *search) state(premises ...*premise) {
	for _, p := range premises {
		if l := s.literalOf(p.formula); !s.stated[l] {
			s.stated[l] = true
			s.addClause(&clause{literals: []literal{l}, premise: p})
		}
	}
}

// termsOf returns the unknowns of a sum.
func (s *search) termsOf(sum linear) []*formula.Term {
	terms := make([]*formula.Term, len(sum))
	for i, m := range sum {
		terms[i] = s.unknowns[m.variable]
	}
	return terms
}

// atMost returns the literal that says that a sum is at most a limit.
func (s *search) atMost(sum linear, limit *big.Int) literal {
	total := formula.Zero
	for i, t := range s.termsOf(sum) {
		total = formula.Add(total, formula.Mul(formula.Big(sum[i].times), t))
	}
	return s.literalOf(relation(formula.OpLe, total, formula.Big(limit)))
}

// distinct returns literals in order, each once.
func distinct(literals []literal) []literal {
	return slices.Compact(slices.Sorted(slices.Values(literals)))
}
