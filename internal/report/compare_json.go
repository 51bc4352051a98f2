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
	Findings    []Finding       `json:"findings"`
	Notes       []string        `json:"notes,omitempty"`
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
	Counterexample
}

// NewComparison describes a finished comparison.
func NewComparison(c *hoare.Comparison) Comparison {
	out := Comparison{Verdict: c.Verdict, Runs: c.Runs, Verify: c.Report.Verdict}
	for _, r := range c.Routines {
		runs := RoutineRuns{
			Name: r.Name, Verdict: r.Verdict, Runs: r.Runs, Outcomes: []OutcomeCount{}, Findings: []Finding{}, Notes: r.Notes,
			Rejected: r.Rejected, Blocked: r.Blocked, Limited: r.Limited, Unevaluable: r.Unevaluable,
		}
		if r.Item != nil {
			runs.Verify = r.Item.Verdict
		}
		for _, o := range r.Outcomes {
			runs.Outcomes = append(runs.Outcomes, OutcomeCount(o))
		}
		for _, f := range r.Findings {
			runs.Findings = append(runs.Findings, Finding{f.Verdict, f.Difference, Counterexample{
				Inputs: f.Run.Inputs, Replay: f.Run.Replay, Stdin: f.Run.Stdin, Violation: newViolation(c.Report.Source, f.Run.Violation),
			}})
		}
		out.Routines = append(out.Routines, runs)
	}
	return out
}
