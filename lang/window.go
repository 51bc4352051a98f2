package lang

// Participle wants its tokens in a slice, and they are large. So the parser
// holds a window of them at a time, which ends between phrases, and fills the
// windows that it has left behind again.

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// windowSize is how many tokens a window holds, give or take a phrase.
const windowSize = 256

type window struct {
	lexer *lexer.PeekingLexer
	slots []lexer.Token // the lexer's own slice
}

// refill moves on to the next window.
func (p *parser) refill() {
	p.earlier, p.given = p.scanned, 0
	var w window
	if last := len(p.spare) - 1; last >= 0 {
		w, p.spare = p.spare[last], p.spare[:last]
	}
	ended := false
	for i := 0; i < len(w.slots) && !ended; i++ {
		w.slots[i], _ = p.Next() // Next has no errors.
		ended = w.slots[i].EOF()
	}
	if !ended {
		w.lexer, _ = lexer.Upgrade(&resumed{w.slots, p})
		w.slots = w.lexer.Range(0, lexer.RawCursor(p.given))
	}
	w.lexer.LoadCheckpoint(lexer.Checkpoint{})
	p.windows, p.tokens = append(p.windows, w), w.lexer
}

// Next gives the tokens of a window. The EOF that ends one has the place of
// the token that comes next.
func (p *parser) Next() (lexer.Token, error) {
	if p.given++; p.given > windowSize && partsPhrases(&p.scanned, &p.ahead) {
		return lexer.Token{Type: lexer.EOF, Pos: p.ahead.Pos}, nil
	}
	p.scanned = p.ahead
	p.scan()
	return p.scanned, nil
}

// A resumed is a lexer that first gives again what was taken from it.
type resumed struct {
	taken []lexer.Token
	rest  lexer.Lexer
}

func (r *resumed) Next() (lexer.Token, error) {
	if len(r.taken) == 0 {
		return r.rest.Next()
	}
	token := r.taken[0]
	r.taken = r.taken[1:]
	return token, nil
}

// recycle frees the windows from the given one up to the current one. A loop
// over commands or declarations calls it between them, for the windows that
// were opened since it began: no pointer to their tokens is left then.
func (p *parser) recycle(from int) {
	if current := len(p.windows) - 1; from < current {
		p.spare = append(p.spare, p.windows[from:current]...)
		p.windows = slices.Delete(p.windows, from, current)
	}
}

// partsPhrases reports whether no phrase goes on from one token to the next.
func partsPhrases(last, next *lexer.Token) bool {
	endsOperand := last.Type == nameToken || last.Type == numberToken || is(last, ")", "]")
	return is(last, ";", "do", "end", "}") ||
		endsOperand && !is(last, "observe") && (next.Type == nameToken && !is(next, "observe") || is(next, "assert", "print", "function"))
}
