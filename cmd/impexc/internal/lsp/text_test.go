package lsp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	protocol "github.com/tliron/glsp/protocol_3_16"
	"pgregory.net/rapid"

	"github.com/impexc/impexc/lang"
)

func position(line, character uint32) protocol.Position {
	return protocol.Position{Line: line, Character: character}
}

func TestOffsetsClampToCharacters(t *testing.T) {
	l := newLayout("a😀b\r\né\rc")
	for p, want := range map[protocol.Position]int{
		position(0, 1): 1, position(0, 2): 1, position(0, 3): 5, position(0, 99): 6,
		position(1, 1): 10, position(2, 0): 11, position(2, 9): 12, position(9, 0): 12,
	} {
		if got := l.offset(p); got != want {
			t.Errorf("%v is at %d, want %d", p, got, want)
		}
	}
}

func TestChangesApplyInOrder(t *testing.T) {
	insert := func(at protocol.Position, text string) any {
		return protocol.TextDocumentContentChangeEvent{Range: &protocol.Range{Start: at, End: at}, Text: text}
	}
	got := edited("old", []any{
		protocol.TextDocumentContentChangeEventWhole{Text: "\uFEFF😀"}, insert(position(0, 3), "\r\nb"), insert(position(1, 1), "c"),
	})
	if want := "\uFEFF😀\r\nbc"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEditsGiveTheWantedText(t *testing.T) {
	texts := rapid.StringOf(rapid.SampledFrom([]rune("ab \n\néè😀😁")))
	rapid.Check(t, func(r *rapid.T) {
		mark, end := rapid.SampledFrom([]string{"", byteOrderMark}).Draw(r, "mark"), rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(r, "end")
		save := func(text string) string { return mark + strings.ReplaceAll(text, "\n", end) }
		before, after := texts.Draw(r, "before")+"\n", texts.Draw(r, "after")
		var changes []any
		for _, edit := range newDocument(t.Context(), "", 0, save(before), nil).editsTo(after) {
			changes = append(changes, protocol.TextDocumentContentChangeEvent{Range: &edit.Range, Text: edit.NewText})
		}
		if got := edited(save(before), changes); got != save(after) {
			r.Fatalf("got %q, want %q", got, save(after))
		}
	})
}

// In each example, every mention of a variable must lead to that variable, and
// every command must have a decoration.
func TestExamplesAreUnderstoodThroughout(t *testing.T) {
	paths, _ := filepath.Glob("../../../../examples/*.imp")
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		d := newDocument(t.Context(), path, 0, string(text), nil)
		for _, n := range nodesWhere(d.checked.Program, func(lang.Node) bool { return true }) {
			var q question
			q.Position = d.position(n.Where().Start)
			switch n := n.(type) {
			case *lang.Ref:
				q.Position = d.position(n.Start + strings.Index(d.text[n.Start:], n.Var.Name))
				if found, _ := definition(d, q); found == nil || found.Range != d.rangeOf(n.Var.Span) {
					t.Errorf("%s: %s at %v leads to %v", path, n.Var.Name, q.Position, found)
				}
			case lang.Cmd:
				if found, _ := hover(d, q); found == nil || !strings.Contains(found.Contents.(protocol.MarkupContent).Value, "decoration") {
					t.Errorf("%s: the command at %v shows %v", path, q.Position, found)
				}
			}
		}
	}
}
