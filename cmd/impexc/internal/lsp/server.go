// Package lsp is the language server: it speaks the Language Server Protocol
// to one editor.
//
// Messages are handled in order, and each version of a text is checked as it
// arrives. Verdicts come after a pause from a worker process, so that no proof
// can end the session, and are published only while their version is the
// newest. Positions are UTF-16 units of the client's own text. No file is read
// or written.
package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/sourcegraph/jsonrpc2"
	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
)

// Options configure Serve.
type Options struct {
	Version string   // of impexc
	Worker  []string // the command line of a process that calls Work
}

// The codes that the protocol adds to those of JSON-RPC.
const (
	codeNotInitialized = -32002
	codeCancelled      = -32800
	codeFailed         = -32803
)

type server struct {
	ctx     context.Context // ends with shutdown
	stop    context.CancelFunc
	version string
	worker  *worker
	tasks   sync.WaitGroup

	// mu is held while a message is handled, and while diagnostics are sent.
	mu             sync.Mutex
	conn           *jsonrpc2.Conn
	initialized    bool
	shutDown       bool
	versionedEdits bool
	toldOfZ3       bool
	documents      map[protocol.DocumentUri]*document
	waiting        map[jsonrpc2.ID]context.CancelFunc
}

// A later is the result of a request that has to wait. It runs without the lock.
type later func(context.Context) (any, error)

// Serve answers one editor until it says exit, its input ends or ctx does. It
// leaves no process behind, and reports whether the editor asked for shutdown.
func Serve(ctx context.Context, in io.Reader, out io.Writer, options Options) (orderly bool) {
	s := &server{
		version: options.Version, worker: newWorker(options.Worker),
		documents: map[protocol.DocumentUri]*document{}, waiting: map[jsonrpc2.ID]context.CancelFunc{},
	}
	s.ctx, s.stop = context.WithCancel(ctx)
	<-jsonrpc2.NewConn(ctx, jsonrpc2.NewBufferedStream(duplex{in, out}, jsonrpc2.VSCodeObjectCodec{}), s).DisconnectNotify()

	s.mu.Lock()
	s.stop()
	orderly = s.shutDown
	s.mu.Unlock()
	s.tasks.Wait()
	s.worker.close()
	return orderly
}

// A duplex joins two streams that belong to the caller.
type duplex struct {
	io.Reader
	io.Writer
}

func (duplex) Close() error { return nil }

// Handle is called for one message at a time.
func (s *server) Handle(_ context.Context, conn *jsonrpc2.Conn, request *jsonrpc2.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conn == nil {
		s.conn = conn
	}
	result, err := s.dispatch(request)
	work, waits := result.(later)
	if !waits || err != nil {
		s.reply(request, result, err)
		return
	}
	ctx, cancel := context.WithCancel(s.ctx)
	s.waiting[request.ID] = cancel
	s.tasks.Go(func() {
		defer cancel()
		result, err := work(ctx)
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.waiting, request.ID)
		s.reply(request, result, err)
	})
}

func (s *server) dispatch(request *jsonrpc2.Request) (result any, err error) {
	defer report.RecoverInto(&err)
	params := json.RawMessage("null")
	if request.Params != nil {
		params = *request.Params
	}
	switch {
	case request.Method == protocol.MethodExit:
		return nil, s.conn.Close()
	case s.ctx.Err() != nil:
		return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidRequest, Message: "the server has shut down"}
	case request.Method == protocol.MethodInitialize:
		return call(s.initialize, params)
	case !s.initialized:
		return nil, &jsonrpc2.Error{Code: codeNotInitialized, Message: "initialize must come first"}
	}
	switch request.Method {
	case protocol.MethodShutdown:
		s.shutDown = true
		s.stop()
		s.worker.close()
		return nil, nil
	case protocol.MethodCancelRequest:
		return call(s.cancelRequest, params)
	case protocol.MethodTextDocumentDidOpen:
		return call(s.didOpen, params)
	case protocol.MethodTextDocumentDidChange:
		return call(s.didChange, params)
	case protocol.MethodTextDocumentDidClose:
		return call(s.didClose, params)
	case protocol.MethodTextDocumentHover:
		return ask(s, hover, params)
	case protocol.MethodTextDocumentDefinition:
		return ask(s, definition, params)
	case protocol.MethodTextDocumentDocumentSymbol:
		return ask(s, outline, params)
	case protocol.MethodTextDocumentFormatting:
		return ask(s, format, params)
	case protocol.MethodTextDocumentCodeAction:
		return ask(s, codeActions, params)
	case protocol.MethodTextDocumentCodeLens:
		return ask(s, s.codeLenses, params)
	case protocol.MethodWorkspaceExecuteCommand:
		return call(s.executeCommand, params)
	}
	return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: "impexc has no method " + request.Method}
}

func invalid(format string, args ...any) error {
	return &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: fmt.Sprintf(format, args...)}
}

// call decodes the parameters of a handler, and runs it.
func call[Params any](handler func(Params) (any, error), raw json.RawMessage) (any, error) {
	var params Params
	if err := json.Unmarshal(raw, &params); err != nil {
		return nil, invalid("%v", err)
	}
	return handler(params)
}

// A question holds what the requests about a document have to say.
type question struct {
	protocol.TextDocumentPositionParams
	Range   protocol.Range
	Context struct{ Only []protocol.CodeActionKind }
}

// ask answers a question from the newest version of its document, or with null
// if that is not open.
func ask[Answer any](s *server, answer func(*document, question) (Answer, error), raw json.RawMessage) (any, error) {
	return call(func(q question) (any, error) {
		if d := s.documents[q.TextDocument.URI]; d != nil {
			return answer(d, q)
		}
		return nil, nil
	}, raw)
}

// reply drops the error of a write, since a broken stream also ends the input.
func (s *server) reply(request *jsonrpc2.Request, result any, err error) {
	failure, coded := errors.AsType[*jsonrpc2.Error](err)
	switch {
	case errors.Is(err, context.Canceled):
		failure = &jsonrpc2.Error{Code: codeCancelled, Message: "cancelled"}
	case err != nil && !coded:
		failure = &jsonrpc2.Error{Code: codeFailed, Message: err.Error()}
	}
	switch {
	case !request.Notif && failure == nil:
		_ = s.conn.Reply(s.ctx, request.ID, result)
	case !request.Notif:
		_ = s.conn.ReplyWithError(s.ctx, request.ID, failure)
	case failure != nil && (failure.Code == codeFailed || failure.Code == jsonrpc2.CodeInvalidParams):
		s.tell(protocol.MessageTypeError, request.Method+": "+failure.Message)
	}
}

func (s *server) tell(kind protocol.MessageType, message string) {
	_ = s.conn.Notify(s.ctx, protocol.ServerWindowShowMessage, protocol.ShowMessageParams{Type: kind, Message: "impexc: " + message})
}

// An introduction is the little that matters of the parameters of initialize.
// The rest is not decoded, so that a client of a later protocol is not refused.
type introduction struct {
	Capabilities struct {
		Workspace struct {
			WorkspaceEdit struct{ DocumentChanges bool }
		}
	}
}

func (s *server) initialize(client introduction) (any, error) {
	s.initialized, s.versionedEdits = true, client.Capabilities.Workspace.WorkspaceEdit.DocumentChanges
	return protocol.InitializeResult{
		ServerInfo: &protocol.InitializeResultServerInfo{Name: "impexc", Version: &s.version},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync:           protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental)},
			HoverProvider:              true,
			DefinitionProvider:         true,
			DocumentSymbolProvider:     true,
			DocumentFormattingProvider: true,
			CodeActionProvider:         true,
			CodeLensProvider:           &protocol.CodeLensOptions{},
			ExecuteCommandProvider:     &protocol.ExecuteCommandOptions{Commands: []string{inferCommand}},
		},
	}, nil
}

func (s *server) cancelRequest(params struct{ ID jsonrpc2.ID }) (any, error) {
	if cancel := s.waiting[params.ID]; cancel != nil {
		cancel()
	}
	return nil, nil
}

func (s *server) didOpen(params protocol.DidOpenTextDocumentParams) (any, error) {
	s.update(params.TextDocument.URI, params.TextDocument.Version, params.TextDocument.Text)
	return nil, nil
}

func (s *server) didChange(params protocol.DidChangeTextDocumentParams) (any, error) {
	d := s.documents[params.TextDocument.URI]
	if d == nil {
		return nil, invalid("%s is not open", params.TextDocument.URI)
	}
	s.update(d.uri, params.TextDocument.Version, edited(d.raw, params.ContentChanges))
	return nil, nil
}

func (s *server) didClose(params protocol.DidCloseTextDocumentParams) (any, error) {
	if d := s.documents[params.TextDocument.URI]; d != nil {
		d.cancel()
		delete(s.documents, d.uri)
		s.publish(d, nil)
	}
	return nil, nil
}
