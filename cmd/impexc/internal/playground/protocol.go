// Package playground serves the page of "impexc serve", and does the work that
// the page asks for.
//
// The Server only guards and forwards. Each request is answered by a worker
// process, which runs Work, so that a program that takes all its time or memory
// costs that process alone. Nothing here opens a file for a client. The page is
// built from web/, whose src/api.ts mirrors the types of this file.
package playground

import (
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A request asks for one of the actions on a program.
type request struct {
	Action string `json:"action"`
	Source string `json:"source"`
	Start  start  `json:"start"`
}

// A start is all that determines a run. For compare, Inputs may hold ranges.
type start struct {
	Inputs  string   `json:"inputs"` // as in "n=3 a=[1, 2]"
	Stdin   string   `json:"stdin"`
	Check   bool     `json:"check"`
	Proc    string   `json:"proc,omitempty"`
	Choices []string `json:"choices,omitempty"`
}

// A reply has an Error, or diagnostics and the fields that its action sets.
// Places count the bytes of the source, and values are text, since JavaScript
// would round them.
type reply struct {
	Error       string       `json:"error,omitempty"`
	Diagnostics []diagnostic `json:"diagnostics,omitempty"`
	Inputs      []string     `json:"inputs,omitempty"` // of the main program, each as name=zero

	Verdict string         `json:"verdict,omitempty"` // verify, compare; the outcome of run
	Items   []item         `json:"items,omitempty"`   // verify, compare
	Sheets  []report.Sheet `json:"sheets,omitempty"`  // term, conditions, derivation
	Source  string         `json:"source,omitempty"`  // infer
	Output  string         `json:"output,omitempty"`  // run
	Steps   []step         `json:"steps,omitempty"`   // trace; for run, only the last
	Omitted int            `json:"omitted,omitempty"` // trace: the steps left out after the first
}

type diagnostic struct {
	Severity lang.Severity `json:"severity"`
	Code     string        `json:"code"`
	Message  string        `json:"message"`
	At       report.Place  `json:"at"`
}

// An item is what verify or compare says of one declaration.
type item struct {
	Name string `json:"name"`
	report.Card
	Findings   []finding   `json:"findings,omitempty"`
	Conditions []condition `json:"conditions,omitempty"`
	Inferred   []inference `json:"inferred,omitempty"`
}

type finding struct {
	report.Card
	Start *start `json:"start,omitempty"` // of the run that shows it
}

type condition struct {
	Kind    lang.ObligationKind `json:"kind"`
	Verdict hoare.Verdict       `json:"verdict"`
	At      report.Place        `json:"at"`
}

type inference struct {
	Clauses []string     `json:"clauses"`
	At      report.Place `json:"at"`
}

// A step is a moment of a run: the start, an interp.Event, or the end.
type step struct {
	Kind      string       `json:"kind"` // "start", an interp.EventKind or an interp.Outcome
	Text      string       `json:"text"`
	At        report.Place `json:"at,omitzero"`
	Routine   string       `json:"routine"`
	Depth     int          `json:"depth"`
	State     []binding    `json:"state,omitempty"`
	Exception string       `json:"exception,omitempty"`
	Parts     []binding    `json:"parts,omitempty"` // of a false annotation
}

type binding struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// An order is a line from the server to a worker, which answers each request
// with one line. An order with no request cancels the one under way.
type order struct {
	Request *request `json:"request,omitempty"`
}
