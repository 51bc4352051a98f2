package lang

// Participle allocates some hundreds of bytes for each token, and a long file
// has few shapes of phrase. So participle reads each shape once, and a phrase
// of a known shape is filled in as the first one was.
//
// A shape is the sequence of a phrase's parts, each a token or a whole
// expression. As the grammar never backtracks, what it does next depends only
// on the shape so far and on the class of the next token.

import (
	"errors"
	"reflect"
	"slices"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// maxShapes bounds what a parser remembers, since a file may never repeat itself.
const maxShapes = 10_000

// A phrase is the parser of G, built when it is first needed.
type phrase[G any] func() *participle.Parser[G]

func newPhrase[G any]() phrase[G] {
	return sync.OnceValue(func() *participle.Parser[G] {
		return participle.MustBuild[G](
			participle.Lexer(tokenKinds{}), participle.UseLookahead(0), participle.ParseTypeWith(parsePlacedExpr))
	})
}

// parse reads one G, or panics with a *syntaxError.
func (f phrase[G]) parse(p *parser) *G {
	p.peek()
	grammar, start := f(), p.tokens.MakeCheckpoint()
	root := p.shapes.root(grammar)
	if fill := p.shapes.follow(root, p.tokens); fill != nil {
		syntax := new(G)
		fill(reflect.ValueOf(syntax).Elem(), p.shapes.parts)
		return syntax
	}
	p.tokens.LoadCheckpoint(start)
	syntax, err := grammar.ParseFromLexer(p.tokens, participle.AllowTrailing(true))
	if err == nil {
		p.shapes.learn(root, reflect.ValueOf(syntax).Elem(), p.tokens.Range(start.RawCursor(), p.tokens.RawCursor()+1))
		return syntax
	}
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		panic(&syntaxError{found: unexpected.Unexpected, expected: expectation(unexpected)})
	}
	// All that remains is participle's bound on repetitions.
	panic(limitError(p.peek(), "this list is too long"))
}

// A part is a token or an expression of a phrase.
type part struct {
	Expr                 // nil for a token
	tokens []lexer.Token // a slice of the window
}

// parsePlacedExpr wraps an expression in a *part, which learn takes off again.
func parsePlacedExpr(tokens *lexer.PeekingLexer) (Expr, error) {
	if !startsExpr(tokens.Peek()) {
		return nil, participle.NextMatch
	}
	placed := takePart(tokens, true)
	return &placed, nil
}

func takePart(tokens *lexer.PeekingLexer, isExpr bool) (taken part) {
	from := tokens.RawCursor()
	if isExpr {
		taken.Expr = parseExpr(tokens)
	} else {
		tokens.Next()
	}
	taken.tokens = tokens.Range(from, tokens.RawCursor())
	return taken
}

// A tokenClass is all that the grammar can tell about a token.
type tokenClass struct {
	kind  lexer.TokenType
	value string
}

func classOf(t *lexer.Token) tokenClass {
	if t.Type == symbolToken || t.Type == nameToken && is(t, contextualWords...) {
		return tokenClass{t.Type, t.Value}
	}
	return tokenClass{kind: t.Type}
}

// A shape is a node of a trie. It stands for the start of a phrase, and the
// class of the token after it.
type shape struct {
	class  tokenClass
	isExpr bool   // the token starts an expression
	fill   filler // nil unless the phrase ends before the token
	longer []*shape
}

func (s *shape) after(class tokenClass) *shape {
	for _, next := range s.longer {
		if next.class == class {
			return next
		}
	}
	return nil
}

// A filler sets a piece of syntax from the parts of a phrase.
type filler func(syntax reflect.Value, parts []part)

// shapes is what a parser remembers of the phrases that it has read.
type shapes struct {
	roots map[any]*shape // by grammar
	count int
	parts []part // of the phrase last followed
}

func (s *shapes) root(grammar any) *shape {
	root := s.roots[grammar]
	if root == nil {
		root = &shape{}
		s.roots[grammar] = root
	}
	return root
}

// follow reads a phrase into s.parts. It returns nil if the shape is new, or
// if the phrase has an error, which participle will meet in its turn.
func (s *shapes) follow(at *shape, tokens *lexer.PeekingLexer) filler {
	defer func() { _ = recover() }()
	s.parts = s.parts[:0]
	for {
		if at = at.after(classOf(tokens.Peek())); at == nil {
			return nil
		}
		if at.fill != nil {
			return at.fill
		}
		s.parts = append(s.parts, takePart(tokens, at.isExpr))
	}
}

// learn adds the shape of the syntax that participle made. The last of the
// tokens is the one after the phrase.
func (s *shapes) learn(at *shape, syntax reflect.Value, tokens []lexer.Token) {
	l := lesson{exprLengths: map[int]int{}}
	fill := l.study(syntax)
	if s.count+len(tokens) > maxShapes {
		return
	}
	for len(tokens) > 0 {
		length, isExpr := l.exprLengths[tokens[0].Pos.Offset]
		class := classOf(&tokens[0])
		if at.after(class) == nil {
			at.longer = append(at.longer, &shape{class: class, isExpr: isExpr})
			s.count++
		}
		at = at.after(class)
		l.starts = append(l.starts, tokens[0].Pos.Offset)
		tokens = tokens[max(length, 1):]
	}
	at.fill = fill
}

// A lesson is where the parts of one phrase stood, by offset in the source.
type lesson struct {
	exprLengths map[int]int // in tokens
	starts      []int       // complete before any filler is called
}

// partAt returns the index of the part that holds a token of the lesson.
func (l *lesson) partAt(offset int) int {
	i, isStart := slices.BinarySearch(l.starts, offset)
	if !isStart {
		i--
	}
	return i
}

// study returns how to make the like of model, whose expressions it unwraps.
func (l *lesson) study(model reflect.Value) filler {
	switch field := model.Addr().Interface().(type) {
	case *Expr:
		placed := (*field).(*part)
		at := placed.tokens[0].Pos.Offset
		*field, l.exprLengths[at] = placed.Expr, len(placed.tokens)
		return func(syntax reflect.Value, parts []part) { set(syntax, parts[l.partAt(at)].Expr) }
	case *lexer.Token:
		at := field.Pos.Offset
		return func(syntax reflect.Value, parts []part) { set(syntax, parts[l.partAt(at)].tokens[0]) }
	case *[]lexer.Token:
		from, to := (*field)[0].Pos.Offset, (*field)[len(*field)-1].Pos.Offset
		return func(syntax reflect.Value, parts []part) {
			first, last := parts[l.partAt(from)].tokens, parts[l.partAt(to)].tokens
			set(syntax, first[:cap(first)-cap(last)+len(last)]) // both run to the end of one window
		}
	}
	switch model.Kind() {
	case reflect.Struct:
		return l.studyEach(model, model.NumField(), reflect.Value.Field)
	case reflect.Slice:
		length, elems := model.Len(), l.studyEach(model, model.Len(), reflect.Value.Index)
		return func(syntax reflect.Value, parts []part) {
			syntax.Grow(length)
			syntax.SetLen(length)
			elems(syntax, parts)
		}
	case reflect.Pointer:
		target := l.study(model.Elem())
		return func(syntax reflect.Value, parts []part) {
			syntax.Set(reflect.New(syntax.Type().Elem()))
			target(syntax.Elem(), parts)
		}
	default: // a flag or a symbol, which the shape settles
		fixed := reflect.ValueOf(model.Interface())
		return func(syntax reflect.Value, _ []part) { syntax.Set(fixed) }
	}
}

func (l *lesson) studyEach(model reflect.Value, n int, piece func(reflect.Value, int) reflect.Value) filler {
	fillers := make([]filler, n)
	for i := range fillers {
		if !piece(model, i).IsZero() {
			fillers[i] = l.study(piece(model, i))
		}
	}
	return func(syntax reflect.Value, parts []part) {
		for i, fill := range fillers {
			if fill != nil {
				fill(piece(syntax, i), parts)
			}
		}
	}
}

func set[T any](field reflect.Value, to T) { *field.Addr().Interface().(*T) = to }
