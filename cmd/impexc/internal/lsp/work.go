package lsp

// This file runs in the worker process. Jobs and results are lines of JSON.

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A job has exactly one result, unless it only cancels the job before it.
type job struct {
	Path, Text string
	Infer      bool
	Cancel     bool
}

type result struct {
	Items    []report.Annotated
	Problems []lang.Diagnostic // those that only verification finds, without Source
	Text     string            // with what was inferred written in
	Failure  string
	NoSolver bool // Failure says how to install Z3
}

// Work verifies what Serve sends it, until its input or ctx ends.
func Work(ctx context.Context, in io.Reader, out io.Writer, options hoare.Options) error {
	p := &prover{options: options}
	defer p.close()
	jobs := make(chan func() result)
	go func() {
		defer close(jobs)
		cancel := func() {}
		for decoder := json.NewDecoder(in); ; {
			var j job
			err := decoder.Decode(&j)
			cancel()
			if err != nil {
				return
			}
			if !j.Cancel {
				jobCtx, cancelJob := context.WithCancel(ctx)
				cancel = cancelJob
				jobs <- func() result { return p.answer(jobCtx, j) }
			}
		}
	}()
	for run := range jobs {
		r := run()
		if ctx.Err() != nil { // whatever ended it speaks for this process
			return nil
		}
		if err := json.NewEncoder(out).Encode(r); err != nil {
			return err
		}
	}
	return nil
}

// A prover looks for Z3 until it finds it, so it may be installed during a session.
type prover struct {
	options  hoare.Options
	verifier *hoare.Verifier
}

func (p *prover) close() {
	if p.verifier != nil {
		p.verifier.Close()
	}
}

func (p *prover) answer(ctx context.Context, j job) result {
	r, err := p.run(ctx, j)
	if refused, ok := errors.AsType[lang.Errors](err); ok {
		r.Problems = refused
	} else if err != nil && !errors.Is(err, hoare.ErrNoSuchItem) {
		r.Failure, r.NoSolver = err.Error(), errors.Is(err, hoare.ErrNoZ3)
	}
	for i := range r.Problems {
		r.Problems[i].Source = nil
	}
	return r
}

func (p *prover) run(ctx context.Context, j job) (r result, err error) {
	defer report.RecoverInto(&err)
	if p.verifier == nil {
		if p.verifier, err = hoare.NewVerifier(p.options); err != nil {
			return r, err
		}
	}
	program, err := lang.Parse(j.Path, []byte(j.Text))
	if err != nil {
		return r, err
	}
	if j.Infer {
		r.Text, _, err = p.verifier.Infer(ctx, program)
		return r, err
	}
	verdicts, err := p.verifier.Verify(ctx, program)
	if err != nil {
		return r, err
	}
	r.Items = report.Annotate(program, verdicts)
	r.Problems = slices.DeleteFunc(slices.Clone(verdicts.Diagnostics), func(d lang.Diagnostic) bool {
		return slices.Contains(program.Warnings, d)
	})
	return r, nil
}
