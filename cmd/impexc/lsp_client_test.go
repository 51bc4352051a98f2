//go:build unix

package main

import (
	"context"
	"encoding/json"
	"io"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"
)

// An editor drives a real "impexc lsp" on one document. It counts positions by
// its own means, and not by the server's.
type editor struct {
	*testing.T
	cmd      *exec.Cmd
	conn     *jsonrpc2.Conn
	incoming chan *jsonrpc2.Request
	told     []string // the messages shown so far
	text     string
	version  int
}

const editedURI = "file:///my%20work/p.imp"

type fields = map[string]any

func startEditor(t *testing.T, env []string, args ...string) *editor {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute) // against a hang
	e := &editor{T: t, cmd: exec.CommandContext(ctx, "impexc", append([]string{"lsp"}, args...)...), incoming: make(chan *jsonrpc2.Request, 1000)}
	e.cmd.Env = append(e.cmd.Environ(), env...)
	stdin, err := e.cmd.StdinPipe()
	must(t, err)
	stdout, err := e.cmd.StdoutPipe()
	must(t, err)
	must(t, e.cmd.Start())
	t.Cleanup(func() {
		_ = stdin.Close()
		_ = e.cmd.Wait() // the tests that care have already waited
		cancel()
	})
	pipes := struct {
		io.Reader
		io.WriteCloser
	}{stdout, stdin}
	e.conn = jsonrpc2.NewConn(ctx, jsonrpc2.NewBufferedStream(pipes, jsonrpc2.VSCodeObjectCodec{}), e)
	e.call("initialize", fields{"capabilities": fields{}}, nil)
	e.notify("initialized", fields{})
	return e
}

func (e *editor) Handle(_ context.Context, _ *jsonrpc2.Conn, r *jsonrpc2.Request) { e.incoming <- r }

func (e *editor) call(method string, params, result any) {
	e.Helper()
	must(e.T, e.conn.Call(e.Context(), method, params, result))
}

func (e *editor) notify(method string, params any) {
	e.Helper()
	must(e.T, e.conn.Notify(e.Context(), method, params))
}

// about returns parameters that name the document, and a place in it.
func about(at protocol.Position) fields {
	return fields{"textDocument": fields{"uri": editedURI}, "position": at, "range": protocol.Range{Start: at, End: at}}
}

func (e *editor) ask(method string, at protocol.Position, result any) {
	e.Helper()
	e.call("textDocument/"+method, about(at), result)
}

// await returns the next message of a method.
func (e *editor) await(method string, params any) *jsonrpc2.Request {
	e.Helper()
	for {
		select {
		case r := <-e.incoming:
			if r.Method == "window/showMessage" {
				e.told = append(e.told, string(*r.Params))
			}
			if r.Method == method {
				must(e.T, json.Unmarshal(*r.Params, params))
				return r
			}
		case <-e.conn.DisconnectNotify():
			e.Fatalf("the server ended before %s", method)
		}
	}
}

// diagnostics returns the next that are published, which must be of the newest version.
func (e *editor) diagnostics() []protocol.Diagnostic {
	e.Helper()
	var params protocol.PublishDiagnosticsParams
	if e.await("textDocument/publishDiagnostics", &params); int(*params.Version) != e.version {
		e.Fatalf("diagnostics of version %d at version %d", *params.Version, e.version)
	}
	return params.Diagnostics
}

// open and replace return the diagnostics that come at once.
func (e *editor) open(text string) []protocol.Diagnostic {
	e.Helper()
	e.text, e.version = text, e.version+1
	e.notify("textDocument/didOpen", fields{"textDocument": fields{"uri": editedURI, "version": e.version, "text": text}})
	return e.diagnostics()
}

func (e *editor) replace(old, with string) []protocol.Diagnostic {
	e.Helper()
	return e.change(protocol.TextEdit{Range: protocol.Range{Start: e.at("‸" + old), End: e.at(old + "‸")}, NewText: with})
}

func (e *editor) change(edit protocol.TextEdit) []protocol.Diagnostic {
	e.Helper()
	e.text, e.version = e.text[:e.offset(edit.Range.Start)]+edit.NewText+e.text[e.offset(edit.Range.End):], e.version+1
	e.notify("textDocument/didChange", fields{
		"textDocument":   fields{"uri": editedURI, "version": e.version},
		"contentChanges": []fields{{"range": edit.Range, "text": edit.NewText}},
	})
	for { // verdicts on the last version may have been under way
		var params protocol.PublishDiagnosticsParams
		if e.await("textDocument/publishDiagnostics", &params); int(*params.Version) == e.version {
			return params.Diagnostics
		}
	}
}

var lineEnds = regexp.MustCompile(`\r\n|\r|\n`)

func positionAfter(text string) protocol.Position {
	lines := lineEnds.Split(text, -1)
	return protocol.Position{Line: uint32(len(lines) - 1), Character: uint32(len(utf16.Encode([]rune(lines[len(lines)-1]))))}
}

// at returns the place of the caret in the first occurrence of a marked text.
func (e *editor) at(marked string) protocol.Position {
	e.Helper()
	before, after, _ := strings.Cut(marked, "‸")
	found := strings.Index(e.text, before+after)
	if found < 0 {
		e.Fatalf("no %q in %q", marked, e.text)
	}
	return positionAfter(e.text[:found+len(before)])
}

func (e *editor) offset(p protocol.Position) int {
	e.Helper()
	for i := range e.text + " " {
		inLineEnd := strings.HasSuffix(e.text[:i], "\r") && strings.HasPrefix(e.text[i:], "\n")
		if positionAfter(e.text[:i]) == p && !inLineEnd {
			return i
		}
	}
	e.Fatalf("no position %v in %q", p, e.text)
	return 0
}

func (e *editor) covered(r protocol.Range) string { return e.text[e.offset(r.Start):e.offset(r.End)] }

func (e *editor) hover(marked string) string {
	e.Helper()
	var answer struct{ Contents struct{ Value string } }
	e.ask("hover", e.at(marked), &answer)
	return answer.Contents.Value
}

func (e *editor) lenses() string {
	var lenses []protocol.CodeLens
	e.ask("codeLens", protocol.Position{}, &lenses)
	var titles []string
	for _, lens := range lenses {
		titles = append(titles, lens.Command.Title)
	}
	return strings.Join(titles, "\n")
}

func (e *editor) outline() (lines []string) {
	var symbols []protocol.DocumentSymbol
	e.ask("documentSymbol", protocol.Position{}, &symbols)
	for _, s := range symbols {
		lines = append(lines, s.Name+"|"+e.covered(s.SelectionRange)+"|"+*s.Detail)
	}
	return lines
}

func (e *editor) wantIn(text string, parts ...string) {
	e.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			e.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// wantOne expects a single diagnostic, under some text and with parts in its message.
func (e *editor) wantOne(all []protocol.Diagnostic, under string, parts ...string) protocol.Diagnostic {
	e.Helper()
	if len(all) != 1 || e.covered(all[0].Range) != under {
		e.Fatalf("want one diagnostic under %q, got %+v", under, all)
	}
	e.wantIn(all[0].Message, parts...)
	return all[0]
}

func (e *editor) wantNone(all []protocol.Diagnostic) {
	e.Helper()
	if len(all) > 0 {
		e.Fatalf("want no diagnostics, got %+v", all)
	}
}

func (e *editor) wantStatus(want int) {
	e.Helper()
	<-e.conn.DisconnectNotify()
	if status, err := exitStatus(e.cmd.Wait()); status != want || err != nil {
		e.Errorf("exit status %d (%v), want %d", status, err, want)
	}
}
