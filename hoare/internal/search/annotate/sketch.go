package annotate

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/search/invariants"
	"github.com/impexc/impexc/lang"
)

// maxArguments bounds the variables that one annotation can speak of.
const maxArguments = 48

// A sketch is a program in which each missing annotation is a call of a
// function that stands for it, on all that is in scope there.
type sketch struct {
	program *lang.Program
	decls   int // how many of program.Decls are its own
	holes   []*hole
	holeAt  map[lang.Node]*hole // of each loop
	named   map[string]*hole    // by the names of their functions
}

// A hole is a loop, or a recursive routine that has no measure.
type hole struct {
	owner     lang.Node
	args      []lang.Expr
	at        lang.Span // given to all that is written into it
	bare      bool      // a loop with no written invariant
	group     *group
	snapshots []snapshot // the last of args

	invariants      *[]lang.Expr   // nil for a routine
	decreases       **lang.Measure // nil if it needs none
	measureFunction *lang.Function

	loop    *invariants.Loop
	measure *invariants.Unknown
}

// A group is the holes whose measures are found together.
type group struct {
	holes   []*hole
	ranking *invariants.Ranking
}

var (
	intType  = lang.Type{Base: lang.IntType}
	boolType = lang.Type{Base: lang.BoolType}
)

func newSketch(program *lang.Program, request Request) *sketch {
	s := &sketch{
		program: program, decls: len(program.Decls),
		holeAt: map[lang.Node]*hole{}, named: map[string]*hole{},
	}
	// A cycle that has a written measure is left to its author.
	cycles, measured := map[int]*group{}, map[int]bool{}
	recursive := func(cycle int, owner lang.Node, decreases **lang.Measure, vars []*lang.Var) {
		if measured[cycle] = measured[cycle] || *decreases != nil; cycle != 0 {
			cycles[cycle] = cmp.Or(cycles[cycle], &group{})
			h := &hole{owner: owner, args: visible(vars), at: spanIn(owner), decreases: decreases, group: cycles[cycle]}
			h.group.holes = append(h.group.holes, h)
		}
	}
	for _, f := range program.Functions {
		recursive(-f.Cycle, f, &f.Decreases, f.Params)
	}
	for _, p := range append(slices.Clone(program.Procs), program.Main) {
		recursive(p.Cycle, p, &p.Decreases, slices.Concat(p.Params, program.Globals))
		first := len(s.holes)
		s.findLoops(p)
		for _, h := range s.holes[first:] {
			if outer, ok := h.owner.(*lang.While); ok && request.mustEnd(outer) {
				s.addSnapshots(p, outer, func(inner *hole) bool { return inner.bare || request.Strengthen })
			}
		}
	}
	for _, cycle := range slices.Sorted(maps.Keys(cycles)) {
		if !measured[cycle] {
			s.holes = append(s.holes, cycles[cycle].holes...)
		}
	}
	for _, h := range s.holes {
		s.open(h)
	}
	return s
}

// visible returns the variables that no earlier one hides.
func visible(vars []*lang.Var) []lang.Expr {
	var refs []lang.Expr
	seen := map[string]bool{}
	for _, v := range vars {
		if !seen[v.Name] && len(refs) < maxArguments {
			refs = append(refs, &lang.Ref{Typed: lang.Typed{Of: v.Type}, Var: v})
		}
		seen[v.Name] = true
	}
	return refs
}

func (s *sketch) findLoops(p *lang.Proc) {
	var walk func(root lang.Node, bound []*lang.Var)
	walk = func(root lang.Node, bound []*lang.Var) {
		lang.Inspect(root, func(n lang.Node) bool {
			h := &hole{owner: n}
			var inside []lang.Cmd
			scope := bound
			switch n := n.(type) {
			case *lang.While:
				h.at, h.invariants, inside = spanIn(n), &n.Invariants, n.Body
				if n.Decreases == nil {
					h.decreases = &n.Decreases
				}
			case *lang.For:
				h.at, h.invariants, inside, scope = spanIn(n), &n.Invariants, n.Body, append([]*lang.Var{n.Var}, bound...)
			case *lang.Try:
				for _, cmd := range slices.Concat(n.Body, n.Finally) {
					walk(cmd, bound)
				}
				for _, handler := range n.Handlers {
					for _, cmd := range handler.Body {
						walk(cmd, slices.Concat(handler.Binds, bound))
					}
				}
				return false
			default:
				return true
			}
			h.args, h.bare, h.group = s.inScope(p, n, scope), len(*h.invariants) == 0, &group{holes: []*hole{h}}
			s.holes, s.holeAt[n] = append(s.holes, h), h
			for _, cmd := range inside {
				walk(cmd, scope)
			}
			return false
		})
	}
	for _, cmd := range p.Body {
		walk(cmd, nil)
	}
}

// inScope returns what an invariant of loop can mention: variables, with those
// that the loop mentions first, then their old values and the streams.
func (s *sketch) inScope(p *lang.Proc, loop lang.Node, bound []*lang.Var) []lang.Expr {
	own := slices.DeleteFunc(slices.Clone(p.Vars), func(v *lang.Var) bool { return v.Kind == lang.BoundVar })
	all := slices.Concat(bound, own, s.program.Globals)
	hidden, mentioned := map[string]*lang.Var{}, map[*lang.Var]bool{}
	for _, v := range slices.Backward(all) {
		hidden[v.Name] = v
	}
	lang.Inspect(loop, func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.Ref:
			mentioned[n.Var] = true
		case *lang.Assign:
			for _, target := range n.Targets {
				mentioned[target.Var] = true
			}
		}
		return true
	})
	all = slices.DeleteFunc(all, func(v *lang.Var) bool { return hidden[v.Name] != v })
	if len(all) > maxArguments {
		rank := func(v *lang.Var) int {
			if mentioned[v] || v.Kind == lang.BoundVar {
				return 0
			}
			return 1
		}
		slices.SortStableFunc(all, func(a, b *lang.Var) int { return rank(a) - rank(b) })
	}
	args := visible(all)
	for _, ref := range args {
		if v := ref.(*lang.Ref).Var; v.Kind != lang.ParamVar && slices.Contains(p.Inputs, v) {
			args = append(args, &lang.Old{Typed: lang.Typed{Of: v.Type}, X: ref})
		}
	}
	array := lang.Typed{Of: lang.Type{Depth: 1}}
	return append(args, &lang.ApplyBuiltin{Typed: array, Builtin: lang.Inputs},
		&lang.ApplyBuiltin{Builtin: lang.Consumed}, &lang.ApplyBuiltin{Typed: array, Builtin: lang.Outputs})
}

// open writes the calls that stand for h's unknowns.
func (s *sketch) open(h *hole) {
	if h.invariants != nil {
		*h.invariants = append(*h.invariants, s.standIn(h, &lang.BoolLit{Typed: lang.Typed{Of: boolType}, Value: true}))
	}
	if h.decreases != nil {
		call := s.standIn(h, &lang.IntLit{Value: new(big.Int)})
		h.measureFunction, *h.decreases = call.Function, &lang.Measure{Span: h.at, Parts: []lang.Expr{call}}
	}
}

func (s *sketch) standIn(h *hole, body lang.Expr) *lang.Apply {
	fn := &lang.Function{Name: fmt.Sprint("?", len(s.named)), Result: body.Type(), Body: body}
	for i, arg := range h.args {
		fn.Params = append(fn.Params, &lang.Var{Name: lang.ExprString(arg), Type: arg.Type(), Kind: lang.ParamVar, Slot: i})
	}
	fn.Vars, s.named[fn.Name], s.program.Decls = fn.Params, h, append(s.program.Decls, fn)
	return &lang.Apply{Typed: lang.Typed{Span: h.at, Of: fn.Result}, Function: fn, Args: h.args}
}

// holeOf returns the hole whose unknown t applies, or nil.
func (s *sketch) holeOf(t *formula.Term) *hole {
	if t.Op != formula.OpApply {
		return nil
	}
	return s.named[t.Name]
}

// finish replaces each stand-in by its solution, or by nothing.
func (s *sketch) finish() (found []Annotation) {
	s.program.Decls = s.program.Decls[:s.decls]
	for _, h := range s.holes {
		a := Annotation{Owner: h.owner}
		if h.loop != nil {
			a.Invariants = exprs(s.program, &h.loop.Unknown, h.args, h.at)
		}
		if h.measure != nil {
			a.Measure = exprs(s.program, h.measure, h.args, h.at)
		}
		a.Ghosts = h.keepSnapshots(a)
		if h.invariants != nil {
			*h.invariants = append((*h.invariants)[:len(*h.invariants)-1], a.Invariants...)
		}
		if h.decreases != nil {
			if *h.decreases = nil; len(a.Measure) > 0 {
				*h.decreases = &lang.Measure{Span: h.at, Parts: a.Measure}
			}
		}
		if len(a.Invariants)+len(a.Measure) > 0 {
			found = append(found, a)
		}
	}
	slices.SortFunc(found, func(a, b Annotation) int { return a.Owner.Where().Start - b.Owner.Where().Start })
	return found
}
