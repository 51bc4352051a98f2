package lsp

// This file has the requests that change the text: formatting and inference.

import (
	"cmp"
	"context"
	"errors"
	"slices"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/cmd/impexc/internal/report"
	"github.com/impexc/impexc/lang"
)

// format leaves a text with errors as it is. They are already shown.
func format(d *document, _ question) ([]protocol.TextEdit, error) {
	if d.broken {
		return nil, nil
	}
	text, err := lang.Format(d.checked.Program)
	return d.editsTo(text), err
}

// inferCommand takes the URI of a document. Inference takes seconds, so it
// starts only when the action is chosen.
const inferCommand = "impexc.infer"

// codeActions offers inference for the whole file, since the annotations of
// one loop are seldom of use without those of the others.
func codeActions(d *document, q question) ([]protocol.CodeAction, error) {
	wanted := len(q.Context.Only) == 0 || slices.Contains(q.Context.Only, protocol.CodeActionKindQuickFix)
	if d.broken || !wanted || !d.inferenceMayHelp(d.span(q.Range)) {
		return []protocol.CodeAction{}, nil
	}
	const title = "Insert inferred invariants and measures"
	return []protocol.CodeAction{{
		Title: title, Kind: new(protocol.CodeActionKindQuickFix),
		Command: &protocol.Command{Title: title, Command: inferCommand, Arguments: []any{d.uri}},
	}}, nil
}

// inferenceMayHelp holds in a loop or a recursive routine that lacks a clause,
// and where a weak invariant is to blame.
func (d *document) inferenceMayHelp(selection lang.Span) bool {
	touches := func(n lang.Node) bool { return n.Where().Start <= selection.End && selection.Start <= n.Where().End }
	for _, item := range d.verdicts() {
		for _, o := range item.Obstacles {
			if o.WeakLoop && (touches(o.At) || slices.ContainsFunc(o.Related, func(r report.Remark) bool { return touches(r.At) })) {
				return true
			}
		}
	}
	return slices.ContainsFunc(nodesWhere(d.checked.Program, touches), func(n lang.Node) bool {
		switch n := n.(type) {
		case *lang.While:
			return len(n.Invariants) == 0 || n.Decreases == nil
		case *lang.For:
			return len(n.Invariants) == 0
		case *lang.Proc:
			return n.Cycle != 0 && n.Decreases == nil
		case *lang.Function:
			return n.Cycle != 0 && n.Decreases == nil
		}
		return false
	})
}

func (s *server) executeCommand(params struct {
	Command   string
	Arguments []protocol.DocumentUri
}) (any, error) {
	if params.Command != inferCommand || len(params.Arguments) != 1 || s.documents[params.Arguments[0]] == nil {
		return nil, invalid("the only command is %s, with the URI of an open document", inferCommand)
	}
	d, versioned := s.documents[params.Arguments[0]], s.versionedEdits
	if d.broken {
		return nil, errors.New("nothing can be inferred while the file has errors")
	}
	return later(func(ctx context.Context) (any, error) { return nil, s.infer(ctx, d, versioned) }), nil
}

func (s *server) infer(ctx context.Context, d *document, versioned bool) error {
	work, cancel := context.WithCancel(d.ctx)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()
	r := s.worker.do(work, job{Path: d.path(), Text: d.raw, Infer: true})
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case d.ctx.Err() != nil:
		s.tell(protocol.MessageTypeInfo, "nothing was inserted, since the text changed during inference")
		return nil
	case r.Failure != "":
		return errors.New(r.Failure)
	case len(r.Problems) > 0:
		return errors.New(r.Problems[0].Message)
	case cmp.Or(r.Text, d.text) == d.text:
		s.tell(protocol.MessageTypeInfo, "inference found nothing to add")
		return nil
	}
	var response protocol.ApplyWorkspaceEditResponse
	params := protocol.ApplyWorkspaceEditParams{Edit: d.workspaceEdit(d.editsTo(r.Text), versioned)}
	if err := s.conn.Call(ctx, protocol.ServerWorkspaceApplyEdit, params, &response); err != nil {
		return err
	}
	if !response.Applied {
		return errors.New("the editor did not insert what was inferred")
	}
	return nil
}

// workspaceEdit names the version if it may, so that the editor refuses a late edit.
func (d *document) workspaceEdit(edits []protocol.TextEdit, versioned bool) protocol.WorkspaceEdit {
	if !versioned {
		return protocol.WorkspaceEdit{Changes: map[protocol.DocumentUri][]protocol.TextEdit{d.uri: edits}}
	}
	var change protocol.TextDocumentEdit
	change.TextDocument.URI, change.TextDocument.Version = d.uri, &d.version
	for _, edit := range edits {
		change.Edits = append(change.Edits, edit)
	}
	return protocol.WorkspaceEdit{DocumentChanges: []any{change}}
}
