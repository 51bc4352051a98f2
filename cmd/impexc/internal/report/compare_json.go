package report

import (
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
)

// A Comparison is the JSON body of the compare command.
type Comparison struct {
	Verdict  hoare.Agreement `json:"verdict"`
	Runs     int             `json:"runs"`
	Verify   hoare.Verdict   `json:"verify"`
	Routines []RoutineRuns   `json:"routines"`
}

// RoutineRuns sums up the runs that were started at one routine.
type RoutineRuns struct {
	Name        string          `json:"name"`
	Verdict     hoare.Agreement `json:"verdict"`
	Verify      hoare.Verdict   `json:"verify,omitempty"`
	Runs        int             `json:"runs"`
	Outcomes    []OutcomeCount  `json:"outcomes"`
	Rejected    int             `json:"rejected"`
	Blocked     int             `json:"blocked"`
	Limited     int             `json:"limited"`
	Unevaluable int             `json:"unevaluable"`
	Encoded     int             `json:"encoded"`
	Sites       []Site          `json:"sites"`
	Findings    []Finding       `json:"findings"`
	Notes       []string        `json:"notes,omitempty"`
}

// A Site is a branch, a handler or a throws clause.
type Site struct {
	Kind   hoare.SiteKind `json:"kind"`
	Line   int            `json:"line"`
	Column int            `json:"column"`
	Text   string         `json:"text"`
	Reach  hoare.Reach    `json:"reach"`
}

// An OutcomeCount says how many runs ended in one way.
type OutcomeCount struct {
	Outcome   interp.Outcome `json:"outcome"`
	Exception string         `json:"exception,omitempty"`
	Count     int            `json:"count"`
}

// A Finding is a run that broke an annotation, or on which the evaluators differed.
type Finding struct {
	Verdict    hoare.Agreement `json:"verdict"`
	Difference string          `json:"difference,omitempty"`
	Sides      *Difference     `json:"sides,omitempty"`
	*Counterexample
}

// NewComparison describes a finished comparison.
func NewComparison(c *hoare.Comparison) Comparison {
	out := Comparison{Verdict: c.Verdict, Runs: c.Runs, Verify: c.Report.Verdict}
	source := c.Report.Source
	for _, r := range c.Routines {
		runs := RoutineRuns{
			Name: r.Name, Verdict: r.Verdict, Runs: r.Runs, Outcomes: []OutcomeCount{}, Findings: []Finding{}, Notes: r.Notes,
			Rejected: r.Rejected, Blocked: r.Blocked, Limited: r.Limited, Unevaluable: r.Unevaluable, Encoded: r.Encoded, Sites: []Site{},
		}
		if r.Item != nil {
			runs.Verify = r.Item.Verdict
		}
		for _, o := range r.Outcomes {
			runs.Outcomes = append(runs.Outcomes, OutcomeCount(o))
		}
		for _, s := range r.Sites {
			line, column := source.Position(s.At.Start)
			runs.Sites = append(runs.Sites, Site{s.Kind, line, column, s.Text, s.Reach})
		}
		for _, f := range r.Findings {
			finding := Finding{Verdict: f.Verdict, Difference: f.Difference}
			if f.Sides != nil {
				finding.Sides = newEquiv(source, &hoare.Item{Equiv: &hoare.EquivResult{Difference: f.Sides}}).Difference
			} else {
				finding.Counterexample = &Counterexample{
					Inputs: f.Run.Inputs, Replay: f.Run.Replay, Stdin: f.Run.Stdin, Violation: newViolation(source, f.Run.Violation),
				}
			}
			runs.Findings = append(runs.Findings, finding)
		}
		out.Routines = append(out.Routines, runs)
	}
	return out
}
