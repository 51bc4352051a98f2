package playground

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"sync/atomic"

	"github.com/impexc/impexc/cmd/impexc/internal/progfile"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// Work is the life of a worker: it answers the orders of a Server, one at a
// time. It returns as soon as they end, so that it never outlives its server.
func Work(ctx context.Context, orders io.Reader, replies io.Writer, options hoare.Options) error {
	e := &engine{options: options}
	_ = e.findZ3() // to have it warm; a request that needs it hears of the error
	defer e.close()

	decoder, encoder := json.NewDecoder(orders), json.NewEncoder(replies)
	cancel := func() {}
	for {
		var next order
		err := decoder.Decode(&next)
		cancel()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if next.Request != nil {
			work, stop := context.WithCancel(ctx)
			cancel = stop
			go func() { _ = encoder.Encode(e.answer(work, next.Request)) }() // fails only if the server has gone
		}
	}
}

// A job is a request whose program was accepted.
type job struct {
	*engine
	ctx     context.Context
	program *lang.Program
	start   start
	reply   *reply
}

func actionNamed(name string) func(*job) error {
	return map[string]func(*job) error{
		"verify": (*job).verify, "compare": (*job).compare, "infer": (*job).infer, "run": (*job).run, "trace": (*job).trace,
		"term": (*job).term, "conditions": (*job).conditions, "derivation": (*job).derivation,
	}[name]
}

func (e *engine) answer(ctx context.Context, r *request) (answer *reply) {
	answer = &reply{}
	var fault error
	defer func() {
		if fault != nil {
			answer = &reply{Error: fault.Error()}
		}
	}()
	defer report.RecoverInto(&fault)
	program, err := progfile.Parse("program", []byte(r.Source))
	if err == nil {
		answer.note(program.Warnings)
		answer.Inputs = zeroInputs(program)
		err = actionNamed(r.Action)(&job{e, ctx, program, r.Start, answer})
	}
	if refused, ok := errors.AsType[lang.Errors](err); ok {
		answer.note(refused)
	} else if err != nil {
		answer.Error = err.Error()
	}
	return answer
}

// note adds the diagnostics that are new.
func (r *reply) note(diagnostics []lang.Diagnostic) {
	for _, d := range diagnostics {
		if shown := (diagnostic{d.Severity, d.Code, d.Message, report.PlaceOf(d.Span)}); !slices.Contains(r.Diagnostics, shown) {
			r.Diagnostics = append(r.Diagnostics, shown)
		}
	}
}

func (j *job) verify() error {
	verdicts, err := j.verdicts()
	if err != nil {
		return err
	}
	j.reply.note(verdicts.Diagnostics)
	j.reply.Verdict = string(verdicts.Verdict)
	for _, decided := range verdicts.Items {
		summary, obstacles := report.ItemCards(j.program, decided)
		shown := newItem(decided.Name, summary, obstacles)
		for _, c := range decided.Conditions {
			shown.Conditions = append(shown.Conditions, condition{c.Kind, c.Verdict, report.PlaceOf(c.At)})
		}
		for _, inferred := range decided.Inferred {
			shown.Inferred = append(shown.Inferred, inference{inferred.Clauses, report.PlaceOf(inferred.At)})
		}
		j.reply.Items = append(j.reply.Items, shown)
	}
	return nil
}

func (j *job) verdicts() (*hoare.Report, error) {
	if err := j.findZ3(); err != nil {
		return nil, err
	}
	return j.verifier.Load().Verify(j.ctx, j.program)
}

func newItem(name string, summary report.Card, cards []report.Card) item {
	shown := item{Name: name, Card: summary}
	for _, card := range cards {
		shown.Findings = append(shown.Findings, finding{card, startOf(card.Run)})
	}
	return shown
}

func (j *job) compare() error {
	options, err := j.start.compareOptions()
	if err = cmp.Or(err, j.findZ3()); err != nil {
		return err
	}
	comparison, err := j.verifier.Load().Compare(j.ctx, j.program, options)
	if err != nil {
		return err
	}
	j.reply.Verdict = string(comparison.Verdict)
	for _, runs := range comparison.Routines {
		summary, findings := report.RunsCards(j.program, runs)
		j.reply.Items = append(j.reply.Items, newItem(runs.Name, summary, findings))
	}
	return nil
}

func (j *job) infer() (err error) {
	if err = j.findZ3(); err == nil {
		j.reply.Source, _, err = j.verifier.Load().Infer(j.ctx, j.program)
	}
	return err
}

func (j *job) term() (err error) {
	j.reply.Sheets, err = report.TermSheets(semantics.Translate(j.program))
	return err
}

func (j *job) conditions() error { return j.proofs(false) }

// derivation fails without Z3 only for theorems.
func (j *job) derivation() error {
	if err := j.proofs(true); err != nil || len(j.program.Theorems) == 0 {
		return err
	}
	verdicts, err := j.verdicts()
	if err != nil {
		return err
	}
	for _, decided := range verdicts.Items {
		if decided.Kind == hoare.TheoremItem {
			j.reply.Sheets = append(j.reply.Sheets, report.TheoremSheet(j.program, decided))
		}
	}
	return nil
}

func (j *job) proofs(derivation bool) error {
	_ = j.findZ3() // the listing warns of what it lacks without Z3
	listing, err := hoare.List(j.ctx, j.program, hoare.ListOptions{Options: j.options, Verifier: j.verifier.Load(), Derivation: derivation})
	if err != nil {
		return err
	}
	j.reply.note(listing.Diagnostics)
	j.reply.Sheets = report.ProofSheets(j.program.Source, listing.Proofs)
	return nil
}

// An engine is what a worker keeps between requests.
type engine struct {
	options  hoare.Options
	verifier atomic.Pointer[hoare.Verifier] // nil until Z3 is found
}

// findZ3 looks again each time, so that installing Z3 needs no restart.
func (e *engine) findZ3() error {
	if e.verifier.Load() != nil {
		return nil
	}
	verifier, err := hoare.NewVerifier(e.options)
	e.verifier.Store(verifier)
	return err
}

func (e *engine) close() {
	if verifier := e.verifier.Load(); verifier != nil {
		verifier.Close()
	}
}
