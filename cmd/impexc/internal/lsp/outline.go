package lsp

import (
	"regexp"
	"slices"
	"strings"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/impexc/impexc/lang"
)

// symbolKinds go by the word that declares a name. A variable has none.
var symbolKinds = map[string]protocol.SymbolKind{
	"": protocol.SymbolKindVariable, "exception": protocol.SymbolKindEvent, "function": protocol.SymbolKindFunction,
	"proc": protocol.SymbolKindMethod, "lemma": protocol.SymbolKindMethod,
	"equiv": protocol.SymbolKindInterface, "theorem": protocol.SymbolKindInterface,
}

// outline lists the declarations and the main program, in the order of the text.
func outline(d *document, _ question) ([]protocol.DocumentSymbol, error) {
	if d.checked == nil {
		return sketch(d), nil
	}
	var declared []lang.Node
	for _, decl := range d.checked.Decls {
		if globals, ok := decl.(*lang.VarDecl); ok {
			declared = append(declared, nodes(globals.Vars...)...)
		} else {
			declared = append(declared, decl)
		}
	}
	main := d.checked.Main
	if main.End > main.Start {
		declared = append(declared, main)
	}
	slices.SortFunc(declared, func(a, b lang.Node) int { return a.Where().Start - b.Where().Start })

	symbols := []protocol.DocumentSymbol{}
	for _, n := range declared {
		name, at := d.checked.declaration(n)
		keyword, rest := d.checked.signature(n)
		symbol := protocol.DocumentSymbol{
			Name: name, Detail: new(strings.TrimPrefix(keyword+rest, ": ")), Kind: symbolKinds[keyword],
			Range: d.locate(n.Where()), SelectionRange: d.locate(at),
		}
		if n == lang.Node(main) {
			symbol.Kind, symbol.SelectionRange.End = protocol.SymbolKindModule, symbol.Range.Start
			symbol.SelectionRange.Start = symbol.Range.Start
		}
		if symbol.Range.Start != symbol.Range.End { // or else it has been deleted
			symbols = append(symbols, symbol)
		}
	}
	return symbols, nil
}

// sketch outlines a text that has always had errors, by the starts of its lines.
func sketch(d *document) []protocol.DocumentSymbol {
	head := regexp.MustCompile(`(?m)^[ \t]*(exception|function|proc|lemma|equiv|theorem)[ \t]+([\pL_][\pL\pN\pM_']*)`)
	symbols := []protocol.DocumentSymbol{}
	for _, at := range head.FindAllStringSubmatchIndex(d.text, -1) {
		keyword := d.text[at[2]:at[3]]
		symbols = append(symbols, protocol.DocumentSymbol{
			Name: d.text[at[4]:at[5]], Detail: &keyword, Kind: symbolKinds[keyword],
			Range: d.rangeOf(lang.Span{Start: at[2], End: at[5]}), SelectionRange: d.rangeOf(lang.Span{Start: at[4], End: at[5]}),
		})
	}
	return symbols
}
