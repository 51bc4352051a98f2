package ground

// This file writes refutations as values of the checker's type `problem`.

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
)

// A Library collects the lemmas that the proofs of one file name, so that equal
// ones are proved once. They are in a module, which keeps the checker's names
// away from the rest of the file.
type Library struct {
	text    strings.Builder
	names   map[string]string // by what they stand for
	defined map[string]bool
}

// NewLibrary returns an empty Library.
func NewLibrary() *Library { return &Library{names: map[string]string{}, defined: map[string]bool{}} }

// The strategy has Coq compute a statement down to its operators, and no further.
const header = `From ImpExc Require Import Formulas.
From ImpExc Require Ground GroundFacts.

Module Cases.
Import ImpExc.Ground.
Local Strategy 100 [both either implies negation equal Z.opp Z.add Z.sub Z.mul Z.leb Z.ltb].
`

// Text returns the lemmas so far, with what they require. It goes at the top of
// the file, outside all sections.
func (l *Library) Text() string { return header + l.text.String() + "End Cases.\n" }

// once reports whether name is yet to be defined, which the caller does.
func (l *Library) once(name string) bool {
	first := !l.defined[name]
	l.defined[name] = true
	return first
}

// congruence returns the lemma for functions of that many arguments.
func (l *Library) congruence(arity int) string {
	name := "congruence" + strconv.Itoa(arity)
	if l.once(name) {
		var sorts, function, pairs, premises, xs, ys string
		for i := range arity {
			t, x, y := fmt.Sprint(" t", i), fmt.Sprint(" x", i), fmt.Sprint(" y", i)
			sorts, function, pairs, xs, ys = sorts+t, function+"val"+t+" -> ", pairs+x+y, xs+x, ys+y
			premises += "implies (equal" + t + x + y + ") ("
		}
		fmt.Fprintf(&l.text, "Lemma %s%s t (f : %sval t)%s : %sequal t (f%s) (f%s)%s = true.\nProof. GroundFacts.congruent. Qed.\n",
			name, sorts, function, pairs, premises, xs, ys, strings.Repeat(")", arity))
	}
	return "Cases." + name
}

// constant names a numeral, since Coq reads a name many times faster.
func (l *Library) constant(name, value string) string {
	if l.once(name) {
		l.text.WriteString("Definition " + name + " := " + value + ".\n")
	}
	return name
}

func (l *Library) positive(n int) string {
	return l.constant("p"+strconv.Itoa(n), strconv.Itoa(n)+"%positive")
}

func (l *Library) integer(n *big.Int) string {
	if n.BitLen() > 64 {
		return "(" + n.String() + ")%Z"
	}
	return l.constant("z"+strings.Replace(n.String(), "-", "_", 1), "("+n.String()+")%Z")
}

// define names a term.
func (l *Library) define(hint, term string) (name string, isNew bool) {
	name, known := l.names[term]
	if !known {
		name = hint + strconv.Itoa(len(l.names)+1)
		l.names[term] = name
		l.text.WriteString("Definition " + name + " := " + term + ".\n")
	}
	return name, !known
}

// list nests constructors, each of which lacks only the rest of the list. It
// names the tail of a long one, so that Coq's stack stays small.
func (l *Library) list(items []string, end string) string {
	const maxDepth = 500
	if len(items) > maxDepth {
		end, _ = l.define("rest", l.list(items[maxDepth:], end))
		items = items[:maxDepth]
	}
	if len(items) == 0 {
		return end
	}
	return "(" + strings.Join(items, " (") + " " + end + strings.Repeat(")", len(items))
}

// A numbering gives the nodes and the clauses of a refutation their numbers in the checker.
type numbering struct {
	*Library
	nodes   map[int]int
	gates   map[*node]int
	clauses map[*clause]int
}

// refutation returns the lemma that r proves, and the terms for its unknowns.
func (l *Library) refutation(r *Refutation) (lemma string, unknowns []*formula.Term) {
	w := numbering{l, map[int]int{}, map[*node]int{}, map[*clause]int{}}
	var nodes, facts, steps []string
	for place, i := range slices.Sorted(maps.Keys(r.shown)) {
		n := r.nodes[i]
		w.nodes[i], w.gates[n] = place+1, place+1
		if !r.shown[i] {
			n = &node{kind: kindFlag, term: n.term}
		}
		if n.kind == kindFlag || n.kind == kindNumber {
			unknowns = append(unknowns, n.term)
		}
		nodes = append(nodes, "Node "+w.node(n))
	}
	for _, c := range r.premises {
		facts = append(facts, "Lit "+w.literal(c.literals[0]))
	}
	for _, s := range r.steps {
		if s.derives {
			w.clauses[s.clause] = len(nodes) + len(w.clauses) + 1
			steps = append(steps, w.derivation(s.clause))
		} else {
			steps = append(steps, w.use(s.clause))
		}
	}
	name, isNew := l.define("problem", "Problem\n  "+l.list(nodes, "Last")+"\n  "+l.list(facts, "Stop")+"\n  "+l.list(steps, "Done"))
	if isNew {
		fmt.Fprintf(&l.text, "Lemma %[1]s_refuted : ltac:(stated %[1]s). Proof. checked %[1]s. Qed.\n", name)
	}
	return "Cases." + name + "_refuted", unknowns
}

func (w numbering) index(l literal) string { return w.positive(w.nodes[l.index()]) }

func (w numbering) literal(l literal) string {
	n := strconv.Itoa(w.nodes[l.index()])
	if l.negative() {
		return w.constant("n"+n, "No "+n)
	}
	return w.constant("y"+n, "Yes "+n)
}

func (w numbering) node(n *node) string {
	text := string(n.kind)
	switch n.kind {
	case kindFlag, kindNumber:
		return text
	case kindNumeral:
		text += " " + w.integer(n.term.Value)
	case kindTruth:
		text += " " + strconv.FormatBool(n.term == formula.True)
	case kindAnd, kindOr, kindImp, kindIff:
		text += " " + w.literal(n.operands[0]) + " " + w.literal(n.operands[1])
	default:
		for _, operand := range n.operands {
			text += " " + w.index(operand)
		}
	}
	return "(" + text + ")"
}

func (w numbering) use(c *clause) string {
	switch {
	case c.isAlias():
		return w.use(c.chain[0])
	case c.gate != nil:
		return "Use " + w.positive(w.gates[c.gate])
	}
	return "Use " + w.positive(w.clauses[c])
}

func (w numbering) sum(sum []summand) string {
	parts := make([]string, len(sum))
	for i, part := range sum {
		parts[i] = "Plus " + w.integer(part.times) + " " + w.literal(part.literal)
	}
	return w.list(parts, "Zero")
}

func (w numbering) derivation(c *clause) string {
	switch {
	case c.sum != nil:
		return "Farkas " + w.sum(c.sum)
	case c.split != nil:
		return "Split " + w.index(c.split.equation) + " " + w.sum(c.split.above) + " " + w.sum(c.split.below)
	}
	var literals, chain []string
	for _, l := range c.literals {
		literals = append(literals, "Lit "+w.literal(l))
	}
	for _, link := range c.chain {
		chain = append(chain, w.use(link))
	}
	return "Learn " + w.list(literals, "Stop") + " " + w.list(chain, "Done")
}
