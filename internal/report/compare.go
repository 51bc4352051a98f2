package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// Compared writes a few lines for each routine that was started, then the runs
// that went wrong.
func (p *Printer) Compared(program *lang.Program, c *hoare.Comparison) {
	for _, r := range c.Routines {
		summary := counted(r.Runs, "run")
		if r.Runs == 0 {
			summary = "no run could be judged"
		}
		if r.Item != nil {
			summary += "; verify says " + string(r.Item.Verdict)
		}
		p.Linef("%s  %s  %s", r.Name, verdictWord(r.Verdict), summary)
		p.field("ended", tally(outcomeCounts(r))...)
		p.field("skipped", tally([]share{
			{r.Rejected, "outside the precondition"}, {r.Blocked, "blocked by an assume"},
			{r.Limited, "past a limit"}, {r.Unevaluable, "with a quantifier that cannot be evaluated"},
		})...)
		for _, note := range r.Notes {
			p.field("note", filled(strings.Fields(note))...)
		}
	}
	for _, r := range c.Routines {
		for _, f := range r.Findings[:min(mostFailures, len(r.Findings))] {
			p.Linef("")
			p.finding(program, f)
		}
		if more := len(r.Findings) - mostFailures; more > 0 {
			p.Linef("\n… and %d more in %s; --json lists them all", more, r.Name)
		}
	}
}

// A share is how many runs had something in common.
type share struct {
	count int
	what  string
}

func outcomeCounts(r *hoare.RoutineRuns) []share {
	shares := make([]share, len(r.Outcomes))
	for i, o := range r.Outcomes {
		shares[i] = share{o.Count, cmp.Or(o.Exception, string(o.Outcome))}
		if o.Exception != "" {
			shares[i].what = "threw " + o.Exception
		}
	}
	return shares
}

func tally(shares []share) []string {
	var words []string
	for _, s := range shares {
		if s.count == 0 {
			continue
		}
		if len(words) > 0 {
			words[len(words)-1] += ","
		}
		words = append(words, fmt.Sprintf("%d %s", s.count, s.what))
	}
	return filled(words)
}

func (p *Printer) finding(program *lang.Program, f *hoare.Finding) {
	if f.Difference != "" {
		p.headline(program.Source.Path, verdictWord(f.Verdict), f.Difference)
	} else {
		o := f.Run.Violation.Obligation
		text := wordingOf(o.Kind).refuted
		if f.Verdict == hoare.Disagree {
			text += ", though verify proved otherwise"
		}
		p.message(program.Source, o.At, verdictWord(f.Verdict), text)
		if hasClause(o) {
			p.field("needs", quoted(program.Source, o.Clause))
		}
	}
	p.counterexample(program, f.Run)
	if f.Verdict == hoare.Disagree {
		p.field("note", "this is a bug in impexc; do not trust its verdict on this file")
	}
}
