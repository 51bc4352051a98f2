package lsp

// This file publishes what is known of each version: errors at once, and
// verdicts when they come.

import (
	"context"
	"slices"
	"strings"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/lang"
)

// pause is how long typing must stop before the text is verified.
const pause = 250 * time.Millisecond

// update replaces a document, and cancels all work on its last version.
func (s *server) update(uri protocol.DocumentUri, version protocol.Integer, text string) {
	before, wait := s.documents[uri], time.Duration(0)
	if before != nil {
		before.cancel()
		wait = pause
	}
	d := newDocument(s.ctx, uri, version, text, before)
	s.documents[uri] = d
	s.publish(d, d.diagnostics(d.problems))
	if d.broken {
		close(d.settled)
		return
	}
	s.tasks.Go(func() {
		select {
		case <-time.After(wait):
			s.verify(d)
		case <-d.ctx.Done():
		}
	})
}

func (s *server) verify(d *document) {
	result := s.worker.do(d.ctx, job{Path: d.path(), Text: d.raw})

	s.mu.Lock()
	defer s.mu.Unlock()
	if d.ctx.Err() != nil { // only ever cancelled under the lock, so this cannot go stale
		return
	}
	d.items = result.Items
	close(d.settled)
	if result.NoSolver {
		if !s.toldOfZ3 {
			s.tell(protocol.MessageTypeWarning, "nothing is verified: "+result.Failure)
		}
		s.toldOfZ3 = true
		return
	}
	problems := slices.Concat(d.problems, result.Problems)
	if result.Failure != "" {
		problems = append(problems, lang.Diagnostic{
			Severity: lang.SeverityError, Code: "not-verified", Span: lang.Span{End: len(d.text)},
			Message: "this file is not verified: " + result.Failure,
		})
	}
	s.publish(d, append(d.diagnostics(problems), d.obstacles()...))
}

func (s *server) publish(d *document, diagnostics []protocol.Diagnostic) {
	params := protocol.PublishDiagnosticsParams{URI: d.uri, Diagnostics: append([]protocol.Diagnostic{}, diagnostics...)}
	if d.version >= 0 {
		params.Version = new(protocol.UInteger(d.version))
	}
	_ = s.conn.Notify(s.ctx, protocol.ServerTextDocumentPublishDiagnostics, params)
}

func (d *document) diagnostic(at lang.Span, isError bool, code, message string) protocol.Diagnostic {
	severity := protocol.DiagnosticSeverityWarning
	if isError {
		severity = protocol.DiagnosticSeverityError
	}
	return protocol.Diagnostic{
		Range: d.firstLine(at), Severity: &severity, Code: &protocol.IntegerOrString{Value: code},
		Source: new("impexc"), Message: report.Printable(message),
	}
}

func (d *document) diagnostics(problems []lang.Diagnostic) (all []protocol.Diagnostic) {
	for _, p := range problems {
		all = append(all, d.diagnostic(p.Span, p.Severity == lang.SeverityError, p.Code, p.Message))
	}
	return all
}

// obstacles returns what keeps items from being proved. A loop in a transparent
// procedure may stand in the way of several, and is told of once.
func (d *document) obstacles() (all []protocol.Diagnostic) {
	seen := map[report.Remark]bool{}
	for _, item := range d.items {
		for _, o := range item.Obstacles {
			if seen[o.Remark] {
				continue
			}
			seen[o.Remark] = true
			shown := d.diagnostic(o.At, o.Verdict == hoare.Refuted, string(o.Verdict), o.Text)
			for _, related := range o.Related {
				shown.RelatedInformation = append(shown.RelatedInformation, protocol.DiagnosticRelatedInformation{
					Location: protocol.Location{URI: d.uri, Range: d.firstLine(related.At)}, Message: related.Text,
				})
			}
			all = append(all, shown)
		}
	}
	return all
}

// codeLenses answers once the newest version has its verdicts. So the editor
// keeps its layout meanwhile, and needs no call to ask again.
func (s *server) codeLenses(d *document, _ question) (later, error) {
	return func(ctx context.Context) (any, error) {
		for d != nil && ctx.Err() == nil {
			select {
			case <-d.settled:
			case <-d.ctx.Done():
			case <-ctx.Done():
			}
			if ctx.Err() == nil && d.ctx.Err() == nil {
				return d.lenses(), nil
			}
			s.mu.Lock()
			d = s.documents[d.uri]
			s.mu.Unlock()
		}
		return nil, ctx.Err()
	}, nil
}

func (d *document) lenses() []protocol.CodeLens {
	lenses := []protocol.CodeLens{}
	add := func(at lang.Span, title string) {
		lenses = append(lenses, protocol.CodeLens{Range: d.firstLine(at), Command: &protocol.Command{Title: title}})
	}
	inferred := map[lang.Span]bool{}
	for _, item := range d.verdicts() {
		add(item.At, item.Text)
		for _, inference := range item.Inferred {
			if !inferred[inference.At] {
				add(inference.At, "inferred: "+strings.Join(inference.Clauses, "; "))
			}
			inferred[inference.At] = true
		}
	}
	return lenses
}
