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
		if r.Encoded > 0 {
			p.field("Z3", "admits the outcome, and no other, in "+counted(r.Encoded, "sampled run"))
		}
		p.sites(program.Source, r.Sites)
		for _, note := range r.Notes {
			p.field("note", filled(strings.Fields(note))...)
		}
	}
	for _, r := range c.Routines {
		for _, f := range r.Findings[:min(mostFailures, len(r.Findings))] {
			p.Linef("")
			p.finding(program, r, f)
		}
		if more := len(r.Findings) - mostFailures; more > 0 {
			p.Linef("\n… and %d more in %s; --json lists them all", more, r.Name)
		}
	}
}

// sites counts the sites that were reached, and names the others.
func (p *Printer) sites(source *lang.Source, sites []*hoare.Site) {
	var counts, missed []string
	for _, kind := range []struct {
		hoare.SiteKind
		one, many string
	}{{hoare.BranchSite, "branch", "branches"}, {hoare.HandlerSite, "handler", "handlers"}, {hoare.ThrowsSite, "throws clause", "throws clauses"}} {
		reached, all, noun := 0, 0, kind.one
		for _, s := range sites {
			if s.Kind != kind.SiteKind {
				continue
			}
			if all++; all > 1 {
				noun = kind.many
			}
			if s.Reach == hoare.Reached {
				reached++
			}
		}
		if all > 0 {
			counts = append(counts, fmt.Sprintf("%d of %d %s", reached, all, noun))
		}
	}
	for _, s := range sites {
		if s.Reach != hoare.Reached {
			line, _ := source.Position(s.At.Start)
			why := map[hoare.Reach]string{hoare.NotReached: "not reached", hoare.Unreachable: "no allowed input gets there"}[s.Reach]
			missed = append(missed, fmt.Sprintf("line %d: %s: %s", line, abridged(flattened(s.Text), 50), why))
		}
	}
	if more := len(missed) - mostFailures; more > 0 {
		missed = append(missed[:mostFailures], fmt.Sprintf("… and %d more; --json lists them all", more))
	}
	if len(counts) > 0 {
		p.field("reached", strings.Join(counts, ", "))
	}
	p.field("missed", missed...)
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

func (p *Printer) finding(program *lang.Program, r *hoare.RoutineRuns, f *hoare.Finding) {
	switch {
	case f.Difference != "":
		p.headline(program.Source.Path, verdictWord(f.Verdict), f.Difference)
	case f.Sides != nil:
		text := "the sides differ in " + listed(differing(f.Sides))
		if f.Verdict == hoare.Disagree {
			text += ", though verify proved otherwise"
		}
		p.message(program.Source, r.Item.Span, verdictWord(f.Verdict), text)
	default:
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
	if f.Sides != nil {
		p.difference(f.Sides)
	} else {
		p.counterexample(program, f.Run)
	}
	if f.Verdict == hoare.Disagree {
		p.field("note", "this is a bug in impexc; do not trust its verdict on this file")
	}
}
