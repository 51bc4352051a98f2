package annotate

// This file saves variables in ghosts where an inner loop begins. An outer loop
// ends only if the inner ones do not undo its progress, and no invariant can say
// so without a name for where they started.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/impexc/impexc/lang"
)

const maxSnapshots = 3 // of one loop

// A snapshot is a ghost that is assigned just before a loop.
type snapshot struct {
	ghost, of *lang.Var
	cmd       *lang.Ghost
	block     *[]lang.Cmd
}

// addSnapshots gives each loop inside outer, if its invariant is sought, the
// variables that it writes and that say whether outer goes on.
func (s *sketch) addSnapshots(p *lang.Proc, outer *lang.While, sought func(*hole) bool) {
	deciding := decidingVariables(outer)
	lang.Inspect(outer, func(n lang.Node) bool {
		for _, block := range blocksOf(n) {
			for _, cmd := range slices.Clone(*block) {
				if h := s.holeAt[cmd]; h != nil && sought(h) {
					for _, v := range deciding {
						s.save(p, h, v, block)
					}
				}
			}
		}
		return true
	})
}

func (s *sketch) save(p *lang.Proc, h *hole, v *lang.Var, block *[]lang.Cmd) {
	saved := slices.ContainsFunc(h.snapshots, func(earlier snapshot) bool { return earlier.of == v })
	inScope := slices.ContainsFunc(h.args, func(arg lang.Expr) bool { ref, ok := arg.(*lang.Ref); return ok && ref.Var == v })
	if saved || !inScope || len(h.snapshots) == maxSnapshots || !assigns(h.owner, v) {
		return
	}
	ghost := &lang.Var{Span: h.at, Name: s.unusedName(p, v.Name), Type: v.Type, Kind: lang.LocalVar, Ghost: true, Slot: len(p.Vars)}
	if p.Kind == lang.MainProgram {
		ghost.Kind = lang.StateVar
	}
	typed := lang.Typed{Span: h.at, Of: v.Type}
	cmd := &lang.Ghost{Span: h.at, Cmd: &lang.Assign{
		Span: h.at, Targets: []*lang.Target{{Span: h.at, Var: ghost}}, Values: []lang.Expr{&lang.Ref{Typed: typed, Var: v}},
	}}
	p.Vars, *block = append(p.Vars, ghost), slices.Insert(*block, slices.Index(*block, h.owner.(lang.Cmd)), lang.Cmd(cmd))
	h.args, h.snapshots = append(h.args, &lang.Ref{Typed: typed, Var: ghost}), append(h.snapshots, snapshot{ghost, v, cmd, block})
}

func (s *sketch) unusedName(p *lang.Proc, base string) string {
	for i := 0; ; i++ {
		name := fmt.Sprint(base, i)
		if !strings.Contains(s.program.Source.Text, name) && !slices.ContainsFunc(p.Vars, func(v *lang.Var) bool { return v.Name == name }) {
			return name
		}
	}
}

// keepSnapshots takes out those that an annotation does not mention, and returns
// the commands of the others.
func (h *hole) keepSnapshots(a Annotation) (commands []string) {
	var used []*lang.Var
	for _, e := range slices.Concat(a.Invariants, a.Measure) {
		used = append(used, integerVariables(e)...)
	}
	for _, saved := range h.snapshots {
		if slices.Contains(used, saved.ghost) {
			commands = append(commands, savingText(saved.cmd))
		} else {
			*saved.block = slices.DeleteFunc(*saved.block, func(cmd lang.Cmd) bool { return cmd == saved.cmd })
		}
	}
	return commands
}

// savingText writes the command of a snapshot.
func savingText(cmd *lang.Ghost) string {
	assign := cmd.Cmd.(*lang.Assign)
	return fmt.Sprintf("ghost %s := %s", assign.Targets[0].Var.Name, lang.ExprString(assign.Values[0]))
}

// decidingVariables returns those of a loop's written measure, or else of its
// guard, or else of the conditions in its body.
func decidingVariables(loop *lang.While) []*lang.Var {
	if loop.Decreases != nil {
		return integerVariables(loop.Decreases)
	}
	vars := integerVariables(loop.Cond)
	if len(vars) == 0 {
		lang.Inspect(loop, func(n lang.Node) bool {
			if arm, ok := n.(*lang.Arm); ok {
				vars = append(vars, integerVariables(arm.Cond)...)
			}
			return true
		})
	}
	return vars
}

func integerVariables(root lang.Node) (vars []*lang.Var) {
	lang.Inspect(root, func(n lang.Node) bool {
		if ref, ok := n.(*lang.Ref); ok && ref.Var.Type == intType {
			vars = append(vars, ref.Var)
		}
		return true
	})
	return vars
}

// assigns takes any call for one that may write a global.
func assigns(root lang.Node, v *lang.Var) (found bool) {
	lang.Inspect(root, func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.Target:
			found = found || n.Var == v
		case *lang.Call:
			found = found || v.Kind == lang.GlobalVar
		}
		return !found
	})
	return found
}

func blocksOf(n lang.Node) []*[]lang.Cmd {
	switch n := n.(type) {
	case *lang.While:
		return []*[]lang.Cmd{&n.Body}
	case *lang.For:
		return []*[]lang.Cmd{&n.Body}
	case *lang.Arm:
		return []*[]lang.Cmd{&n.Body}
	case *lang.If:
		return []*[]lang.Cmd{&n.Else}
	case *lang.Try:
		return []*[]lang.Cmd{&n.Body, &n.Finally}
	case *lang.Handler:
		return []*[]lang.Cmd{&n.Body}
	}
	return nil
}
