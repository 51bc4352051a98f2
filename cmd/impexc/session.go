package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// A session is what all commands share: the streams, and the answer so far.
// With --json a command sets body and writes nothing; otherwise it writes to out.
type session struct {
	ctx  context.Context
	json bool
	z3   string

	stdin    io.Reader
	out, err *report.Printer

	body        any // the fields of the JSON object
	diagnostics []report.Diagnostic
	status      report.Status
	sarif       *report.SARIF // nil without --sarif
}

func newSession(ctx context.Context, json bool) *session {
	return &session{
		ctx: ctx, json: json, stdin: interruptibleReader{ctx, os.Stdin},
		out: report.NewPrinter(os.Stdout, takesColour(os.Stdout)),
		err: report.NewPrinter(os.Stderr, takesColour(os.Stderr)),
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func takesEscapes(f *os.File) bool { return isTerminal(f) && os.Getenv("TERM") != "dumb" }

func takesColour(f *os.File) bool { return takesEscapes(f) && os.Getenv("NO_COLOR") == "" }

// action makes a command's Run of its work, whose error or panic is reported.
func (s *session) action(work func(args []string) error) func(*cobra.Command, []string) {
	return func(_ *cobra.Command, args []string) {
		if err := guarded(func() error { return work(args) }); err != nil {
			s.fail(err)
		}
	}
}

// guarded turns a panic of work into an error.
func guarded(work func() error) (err error) {
	defer report.RecoverInto(&err)
	return work()
}

// fail reports an error, and makes the exit status at least as grave.
func (s *session) fail(err error) {
	switch {
	case s.ctx.Err() != nil:
		err = &report.Error{Status: report.Undecided, Code: "interrupted", Err: context.Cause(s.ctx)}
	case errors.Is(err, hoare.ErrNoZ3):
		err = &report.Error{Status: report.Fault, Code: "z3-missing", Err: err}
	case errors.Is(err, hoare.ErrNoCoq):
		err = &report.Error{Status: report.Fault, Code: "coq-missing", Err: err}
	}
	diagnostics, status := report.Diagnose(err)
	for _, d := range diagnostics {
		s.tell(d)
	}
	s.conclude(status)
}

// conclude makes the exit status at least as grave as status.
func (s *session) conclude(status report.Status) { s.status = s.status.And(status) }

// warn reports diagnostics that do not stop the work.
func (s *session) warn(diagnostics []lang.Diagnostic) {
	for _, d := range diagnostics {
		s.tell(report.Located(d))
	}
}

// abandoned reports whether main has taken over the answer.
func (s *session) abandoned() bool { return errors.Is(context.Cause(s.ctx), errOutOfMemory) }

func (s *session) tell(d report.Diagnostic) {
	s.sarif.AddDiagnostic(d)
	if s.json || s.abandoned() {
		s.diagnostics = append(s.diagnostics, d)
		return
	}
	s.err.Diagnostic(d)
	s.flush()
}

// flush keeps the two streams in order on a terminal. A Printer remembers its
// first error, so finish is left to report it.
func (s *session) flush() {
	_ = s.out.Flush()
	_ = s.err.Flush()
}

// finish writes what remains. If standard output is a closed pipe, SIGPIPE
// ends the process quietly.
func (s *session) finish() {
	if s.abandoned() {
		return
	}
	err := s.out.Flush()
	if s.json {
		err = guarded(func() error { return report.WriteJSON(os.Stdout, s.body, s.diagnostics) })
	}
	if err != nil {
		s.json = false
		s.fail(fileError("", "cannot write to standard output", err))
	}
}

// An interruptibleReader stops waiting for input when its context is done.
type interruptibleReader struct {
	ctx    context.Context
	source io.Reader
}

func (r interruptibleReader) Read(buffer []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	own := make([]byte, len(buffer)) // the read may outlive this call
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = r.source.Read(own)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(buffer, own[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
