package counterexample

import (
	"context"
	"fmt"
	"strings"

	"github.com/impexc/impexc/interp"
	"github.com/impexc/impexc/lang"
)

// A Turn is a point at which a run took one way and not another.
type Turn struct {
	Kind interp.EventKind
	Span lang.Span
	Text string
}

// maxTracedSteps leaves out the path of a run that would take seconds to trace.
const maxTracedSteps = 1_000_000

// Path returns the way that a run takes to its violation. Of each loop it
// keeps the last round, and of a call that returned, only the call.
func (s *Search) Path(ctx context.Context, run *Run) []Turn {
	if run.steps > maxTracedSteps {
		return nil
	}
	var p path
	options := s.Subject.Options(run.Case, 2*run.steps+100)
	options.Trace = p.follow
	if _, err := s.Subject.Machine.Run(ctx, options); err != nil {
		return nil
	}
	return p.turns
}

type path struct {
	turns []Turn
	open  []opening
}

// An opening is a loop or a call under way.
type opening struct {
	node          lang.Node
	depth         int
	start, rounds int // start is the length of the path when it began
}

func (p *path) follow(e interp.Event) {
	text := ""
	switch e.Kind {
	case interp.GuardEvent:
		p.resume(e)
	case interp.RoundEvent:
		loop := p.resume(e)
		loop.rounds++
		_, reason, _ := strings.Cut(e.Text(), ": ")
		p.turns, text = p.turns[:loop.start], fmt.Sprintf("round %d (%s)", loop.rounds, reason)
	case interp.ExitEvent:
		text = "the loop ends after " + rounds(p.resume(e).rounds)
		p.open = p.open[:len(p.open)-1]
	case interp.CallEvent:
		p.resume(e)
		text = e.Text()
	case interp.ReturnEvent:
		if call := p.resume(e); e.Exception() == nil {
			p.turns, text = p.turns[:min(call.start+1, len(p.turns))], e.Text()
		}
		p.open = p.open[:len(p.open)-1]
	case interp.BranchEvent, interp.JumpEvent, interp.ThrowEvent, interp.CatchEvent, interp.FinallyEvent:
		text = e.Text()
	}
	if text != "" {
		p.turns = append(p.turns, Turn{e.Kind, e.Span, text})
	}
}

// resume returns the opening of e's loop or call, which it begins if need be.
// Those that were begun after it have been left.
func (p *path) resume(e interp.Event) *opening {
	for i := len(p.open) - 1; i >= 0 && p.open[i].depth >= e.Depth; i-- {
		if p.open[i].node == e.Node && p.open[i].depth == e.Depth {
			p.open = p.open[:i+1]
			return &p.open[i]
		}
	}
	p.open = append(p.open, opening{node: e.Node, depth: e.Depth, start: len(p.turns)})
	return &p.open[len(p.open)-1]
}

func rounds(n int) string {
	if n == 1 {
		return "1 round"
	}
	return fmt.Sprintf("%d rounds", n)
}
