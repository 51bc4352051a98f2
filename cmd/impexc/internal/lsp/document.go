package lsp

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/cmd/impexc/internal/progfile"
	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/lang"
	"github.com/impexc/impexc/semantics"
)

// maxDocument bounds the text that is parsed at each keystroke, and with that
// the time and memory of the server's own process.
const maxDocument = 1 << 20

// A document is one version of an open file. Spans are of its decoded text,
// whose lines are those of the client's.
type document struct {
	*layout
	uri     protocol.DocumentUri
	version protocol.Integer
	raw     string // as the client has it

	problems []lang.Diagnostic // the errors, or else the warnings
	broken   bool
	// checked is this version, or else the last that had no error, from which
	// splices lead here. It is nil if there never was one.
	checked *checked
	splices []splice

	ctx     context.Context // ends when this version is replaced or closed
	cancel  context.CancelFunc
	settled chan struct{} // closed once items will not change
	items   []report.Annotated
}

// A checked is a program, with what hovering needs of its terms.
type checked struct {
	*lang.Program
	effects func() map[lang.Node]*semantics.Effects
}

// edited returns the client's text after some changes.
func edited(text string, changes []any) string {
	for _, change := range changes {
		switch change := change.(type) {
		case protocol.TextDocumentContentChangeEventWhole:
			text = change.Text
		case protocol.TextDocumentContentChangeEvent:
			at := newLayout(text).span(*change.Range)
			text = text[:at.Start] + change.Text + text[at.End:]
		}
	}
	return text
}

// newDocument checks a text. The version before it may be nil.
func newDocument(ctx context.Context, uri protocol.DocumentUri, version protocol.Integer, raw string, before *document) *document {
	text, _ := lang.Decode([]byte(raw)) // parsing reports the same error
	d := &document{layout: newLayout(text), uri: uri, version: version, raw: raw, settled: make(chan struct{})}
	if strings.HasPrefix(raw, byteOrderMark) {
		d.hidden = 1
	}
	d.ctx, d.cancel = context.WithCancel(ctx)

	program, err := check(d.path(), raw)
	if err == nil {
		d.problems = program.Warnings
		d.checked = &checked{program, sync.OnceValue(func() map[lang.Node]*semantics.Effects { return effectsIn(program) })}
		return d
	}
	d.broken = true
	if refused, ok := errors.AsType[lang.Errors](err); ok {
		d.problems = refused
	} else {
		d.problems = []lang.Diagnostic{{Severity: lang.SeverityError, Code: "internal", Message: err.Error()}}
	}
	if before != nil && before.checked != nil {
		d.checked, d.splices = before.checked, append(before.splices, difference(before.text, text))
	}
	return d
}

// check finds every error that needs no solver.
func check(path, raw string) (program *lang.Program, err error) {
	defer report.RecoverInto(&err)
	if len(raw) > maxDocument {
		message := fmt.Sprintf("the file is larger than the limit of %d MiB for checking as you type; use impexc verify", maxDocument>>20)
		return nil, lang.Errors{{Severity: lang.SeverityWarning, Code: "limit", Message: message}}
	}
	return progfile.Parse(path, []byte(raw))
}

// path names the file in replay lines. It is never opened.
func (d *document) path() string {
	u, err := url.Parse(d.uri)
	if err != nil || u.Scheme != "file" {
		return report.StdinPath
	}
	if onDrive := strings.TrimPrefix(u.Path, "/"); filepath.VolumeName(onDrive) != "" {
		return filepath.FromSlash(onDrive)
	}
	return u.Path
}

// recall returns the offset in the checked program of a position of this version.
func (d *document) recall(p protocol.Position) (offset int, ok bool) {
	offset = d.offset(p)
	for _, s := range slices.Backward(d.splices) {
		if offset, ok = s.back(offset); !ok {
			return 0, false
		}
	}
	return offset, d.checked != nil
}

// locate returns where a span of the checked program stands in this version.
func (d *document) locate(span lang.Span) protocol.Range {
	for _, s := range d.splices {
		span = s.forward(span)
	}
	return d.rangeOf(span)
}

// editsTo returns what turns the document into a decoded text. The client's
// kind of line end and its byte order mark stay.
func (d *document) editsTo(text string) []protocol.TextEdit {
	if text == d.text {
		return []protocol.TextEdit{}
	}
	s := difference(d.text, text)
	return []protocol.TextEdit{{
		Range:   d.rangeOf(lang.Span{Start: s.start, End: s.oldEnd}),
		NewText: strings.ReplaceAll(text[s.start:s.newEnd], "\n", lineEnd(d.raw)),
	}}
}

// verdicts returns the items of this version, or nil while they are awaited.
func (d *document) verdicts() []report.Annotated {
	select {
	case <-d.settled:
		return d.items
	default:
		return nil
	}
}
