package lang

import (
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// A proofreader warns of text that is a program, but is likely to mean
// something else to its author. Where the same text can be right, it asks for
// more evidence, such as a variable that nothing else mentions.
type proofreader struct {
	*reporter
	program *Program
	written map[Node]bool // variables whose type is written
	uses    map[*Var]*tally
}

// A tally sums up the mentions of a variable.
type tally struct {
	mentions    int
	declared    bool
	assigned    bool
	constrained bool // by a precondition or an assume
	typed       bool // its type is written, or it is assigned more than a variable
	copies      int  // mentions that would fit any type: x := v, or x == v
	arrows      int  // mentions beside `=>`
	names       bool // it is equated with its twin in lower case, as in t == T
}

// unset holds for a variable that is there only because it is read.
func (u *tally) unset() bool { return !u.declared && !u.assigned }

func warnOfNotation(report *reporter, program *Program, seen *sightings, written map[Node]bool) {
	r := &proofreader{report, program, written, map[*Var]*tally{}}
	units := program.units()
	for _, unit := range units {
		Inspect(unit, r.count)
	}
	r.dashes(seen.dashes)
	r.leadingZeros(seen.zeros)
	r.twins(units)
	for _, unit := range units {
		r.names(unit)
		Inspect(unit, func(n Node) bool {
			r.comment(n)
			r.operators(n)
			return true
		})
	}
}

// note keeps one warning for a place, as a chain of congruences repeats its parts.
func (r *proofreader) note(at Node, message string) {
	span := at.Where()
	if !slices.ContainsFunc(r.warnings, func(d Diagnostic) bool { return d.Span.Start == span.Start }) {
		r.warn(codeNotation, span, message)
	}
}

func (r *proofreader) use(v *Var) *tally {
	u := r.uses[v]
	if u == nil {
		u = &tally{declared: v.Kind != StateVar, typed: r.written[v]}
		r.uses[v] = u
	}
	return u
}

func (r *proofreader) count(n Node) bool {
	switch n := n.(type) {
	case *Ref:
		r.use(n.Var).mentions++
	case *Target:
		r.use(n.Var).assigned = true
	case *TermSyntax:
		if n.Location != nil {
			r.use(n.Location).declared = true
		}
	case *Equiv:
		for _, v := range slices.Concat(n.Params, n.Observe) {
			r.use(v).declared = true
		}
		r.constrain(n.Requires...)
	case *Proc:
		r.constrain(n.Requires...)
	case *Assume:
		r.constrain(n.Cond)
	case *Assign:
		for i, value := range n.Values {
			if ref, ok := value.(*Ref); ok {
				r.use(ref.Var).copies++
			} else {
				r.use(n.Targets[i].Var).typed = true
			}
		}
	case *Compare:
		r.countEquation(n)
	case *Binary:
		if r.isArrowBetweenVariables(n) {
			r.use(n.X.(*Ref).Var).arrows++
			r.use(n.Y.(*Ref).Var).arrows++
		}
	}
	return true
}

func (r *proofreader) constrain(clauses ...Expr) {
	inspectAll(func(n Node) bool {
		if ref, ok := n.(*Ref); ok {
			r.use(ref.Var).constrained = true
		}
		return true
	}, clauses...)
}

func (r *proofreader) countEquation(e *Compare) {
	x, isX := e.Operands[0].(*Ref)
	y, isY := e.Operands[1].(*Ref)
	if !isX || !isY || len(e.Ops) > 1 || e.Ops[0] != Eq && e.Ops[0] != Ne {
		return
	}
	for _, u := range []*tally{r.use(x.Var), r.use(y.Var)} {
		u.copies++
		u.names = u.names || strings.EqualFold(x.Var.Name, y.Var.Name)
	}
}

// tokenAfter returns the first token from an offset on that is none of skipped.
func (r *proofreader) tokenAfter(offset int, skipped ...string) lexer.Token {
	s := scanner{text: r.source.Text, offset: offset}
	for {
		if t := s.next(); t.Type != commentToken && !is(&t, skipped...) {
			return t
		}
	}
}

// operatorAfter returns the place and the spelling of the operator that follows an operand.
func (r *proofreader) operatorAfter(operand Expr) (Span, string) {
	t := r.tokenAfter(operand.Where().End, ")")
	return spanOf(&t), spelt(r.source.Text, &t)
}

func (r *proofreader) isFollowedBy(operand Expr, spellings ...string) bool {
	_, spelling := r.operatorAfter(operand)
	return slices.Contains(spellings, spelling)
}

// isBare reports whether an operand has no parentheses of its own.
func (r *proofreader) isBare(operand, of Expr) bool {
	end := operand.Where().End
	if end == of.Where().End {
		return true
	}
	next := r.tokenAfter(end)
	return !is(&next, ")")
}

// sightings are the tokens that leave no trace in the tree, but may deserve a warning.
type sightings struct {
	dashes []Span // runs of two or more minus signs
	zeros  []Span // numbers that start with a needless zero
}

func (s *sightings) look(previous, t *lexer.Token) {
	switch span := spanOf(t); {
	case t.Type == numberToken && len(t.Value) > 2 && t.Value[0] == '0':
		s.zeros = append(s.zeros, span)
	case t.Value != "-" || previous.Value != "-" || spanOf(previous).End != span.Start:
	case len(s.dashes) > 0 && s.dashes[len(s.dashes)-1].End == span.Start:
		s.dashes[len(s.dashes)-1].End = span.End
	default:
		s.dashes = append(s.dashes, Span{previous.Pos.Offset, span.End})
	}
}
