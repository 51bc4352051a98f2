package vcgen

// This file has the rules of an equiv for calls, cmd parameters and printed
// text. What is not known is a function with no definition, which both sides
// share: all that can be proved of it is that equal arguments give equal results.

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// An unknownKey names a function: whose it is, and which of its results.
type unknownKey struct{ owner, part any }

func (s *side) applyUnknown(key unknownKey, name string, result formula.Sort, args ...*formula.Term) *formula.Term {
	f := s.unknowns[key]
	if f == nil {
		f = &formula.Func{Name: s.version(name), Result: result}
		for i, arg := range args {
			f.Params = append(f.Params, formula.Bound("x"+strconv.Itoa(i), arg.Sort))
		}
		s.unknowns[key], s.product.Functions[f] = f, true
	}
	return formula.Apply(f, args...)
}

// unknown is the rule of a deterministic term of which only the decoration is
// known. Terms of one owner are the same term.
func (s *side) unknown(t *semantics.Term, owner any, p Point) flow {
	name, used := t.Name, t.Effects.Reads
	if t.Kind == semantics.Call { // what it may write, it may also leave as it is
		name, used = t.Routine.Name, slices.Concat(used, t.Effects.Writes)
	}
	args := p.value.flatten(t.From)
	for _, l := range used {
		if l != s.Program.Inputs { // which never changes
			args = append(args, p.State.Get(l))
		}
	}
	result := func(part any, label string, sort formula.Sort) *formula.Term {
		return s.applyUnknown(unknownKey{owner, part}, name+"."+label, sort, args...)
	}
	results := func(part any, label string, of *semantics.Type) *symbolic {
		var parts []*formula.Term
		for i, sort := range sortsOf(of) {
			parts = append(parts, result([2]any{part, i}, label, sort))
		}
		return pack(parts)
	}
	for _, l := range t.Effects.Writes {
		after := s.fresh(l.Name, l.Type)
		if slices.Contains(used, l) {
			after = result(l, l.Name, l.Type)
		}
		if l == s.Program.Consumed {
			p.Path = p.Path.assuming("frame", lang.Span{}, s.withinInput(p.State.Get(l), after, p))
		}
		p.State = p.State.with(l, after)
	}
	var out flow
	code := result("outcome", "outcome", formula.IntSort)
	for _, e := range t.Effects.Throws {
		throws := formula.Eq(code, codeOf(e))
		out.raised = append(out.raised, Exit{e, *p.giving(results(e, e.Name, e.Payload)).where(throws)})
		p = *p.where(formula.Not(throws))
	}
	out.diverge(p.where(formula.Eq(code, doesNotEnd)))
	out.normal = p.giving(results("result", "result", t.To)).where(formula.Ne(code, doesNotEnd))
	return out
}

// sortsOf returns the sorts of the parts of a tuple.
func sortsOf(t *semantics.Type) (sorts []formula.Sort) {
	for ; t.Kind == semantics.ProductType; t = t.Right {
		sorts = append(sorts, sortOf(t.Left))
	}
	if t.Kind != semantics.UnitType {
		sorts = append(sorts, sortOf(t))
	}
	return sorts
}

// callBody reads a call as the callee's body, whatever its contract says. A
// recursion that the plan does not follow is an unknown term.
func (s *side) callBody(t *semantics.Term, p Point) flow {
	r, caller, borrowed := t.Routine, s.frame, s.borrowed
	depth := 0
	if r.Cycle() != 0 {
		if caller.routine.SameCycle(r) {
			depth = caller.recursion
		}
		switch {
		case depth < s.plan.Bound || depth == 0 && s.peels(t):
			s.product.WrittenOut++
		case s.plan.Truncated:
			s.proof.Truncated = true
			return flow{}
		default:
			s.noteRepeating(t)
			return s.unknown(t, r, p)
		}
	}
	inside := s.bindArguments(t, p)
	s.frame.recursion, s.borrowed = depth+1, borrowed || !r.Proc.Transparent()
	s.writtenOut++
	out := s.generator.rule(r.Body, inside)
	s.writtenOut--
	s.frame, s.borrowed = caller, borrowed
	return returnTo(p, r, out)
}

// write extends the text by the line that t prints, a word at a time, so that
// it does not matter how the line is split into arguments.
func (s *side) write(t *semantics.Term, p Point) Point {
	text, values := p.State.Get(s.printed), p.value.flatten(t.From)
	add := func(kind string, word ...*formula.Term) {
		text = s.applyUnknown(unknownKey{s.printed, kind}, "print."+kind, formula.IntSort, append([]*formula.Term{text}, word...)...)
	}
	for _, arg := range t.Node.(*lang.Print).Args {
		literal, isText := arg.(*lang.Text)
		if !isText {
			add(values[0].Sort.String(), values[0])
			values = values[1:]
			continue
		}
		for i, line := range strings.Split(literal.Value, "\n") {
			if i > 0 {
				add("end")
			}
			for word := range strings.SplitSeq(line, " ") {
				add(s.word(word))
			}
		}
	}
	add("end")
	p.State = p.State.with(s.printed, s.named(s.printed.Name, text))
	return p
}

// word returns the value that prints as text, or else a number for that text.
func (s *side) word(text string) (kind string, value *formula.Term) {
	if n, isInt := new(big.Int).SetString(text, 10); isInt && n.String() == text {
		return formula.IntSort.String(), formula.Big(n)
	}
	if text == "true" || text == "false" {
		return formula.BoolSort.String(), formula.Bool(text == "true")
	}
	if _, known := s.words[text]; !known {
		s.words[text] = int64(len(s.words))
	}
	return "word", formula.Int(s.words[text])
}
