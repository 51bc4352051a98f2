package z3

import (
	"bufio"
	"errors"
	"io"
	"strings"
)

// These bound the memory and stack that one reply can cost.
const (
	maxReplyBytes = 16 << 20
	maxReplyDepth = 50_000
)

var (
	errTooLong    = errors.New("the reply is too long")
	errTooDeep    = errors.New("the reply is nested too deeply")
	errUnbalanced = errors.New("the reply has an unmatched )")
)

// A reader reads S-expressions from a stream that it does not trust.
type reader struct {
	in     *bufio.Reader
	budget int // bytes that the current expression may still take
}

func newReader(in io.Reader) *reader { return &reader{in: bufio.NewReader(in)} }

// read returns the next expression. It looks at most one byte beyond its end.
func (r *reader) read() (Sexp, error) {
	r.budget = maxReplyBytes
	var open [][]Sexp
	for {
		c, err := r.skipSpace()
		if err != nil {
			return Sexp{}, err
		}
		var done Sexp
		switch c {
		case '(':
			if len(open) == maxReplyDepth {
				return Sexp{}, errTooDeep
			}
			open = append(open, nil)
			continue
		case ')':
			if len(open) == 0 {
				return Sexp{}, errUnbalanced
			}
			done.List, open = open[len(open)-1], open[:len(open)-1]
		default:
			if done.Atom, err = r.atom(c); err != nil {
				return Sexp{}, err
			}
		}
		if len(open) == 0 {
			return done, nil
		}
		open[len(open)-1] = append(open[len(open)-1], done)
	}
}

func (r *reader) next() (byte, error) {
	if r.budget == 0 {
		return 0, errTooLong
	}
	r.budget--
	return r.in.ReadByte()
}

// skipSpace returns the first byte that is neither white space nor in a comment.
func (r *reader) skipSpace() (byte, error) {
	for inComment := false; ; {
		c, err := r.next()
		if err != nil {
			return 0, err
		}
		inComment = c == ';' || inComment && c != '\n'
		if !inComment && strings.IndexByte(" \t\r\n", c) < 0 {
			return c, nil
		}
	}
}

// atom reads the rest of the atom that starts with first. A doubled quote in a
// string closes it and opens it again, so it needs no case of its own.
func (r *reader) atom(first byte) (string, error) {
	var text []byte
	var quote byte
	for c := first; ; {
		switch {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '|':
			quote = c
		case strings.IndexByte(" \t\r\n();", c) >= 0:
			return string(text), r.in.UnreadByte()
		}
		text = append(text, c)
		var err error
		if c, err = r.next(); err != nil {
			return "", err
		}
	}
}

// complete reports whether text leaves no list, string or quoted symbol open.
// Z3 would wait for the rest of such a text and never reply.
func complete(text string) bool {
	depth := 0
	var until byte
	for i := 0; i < len(text) && depth >= 0; i++ {
		switch c := text[i]; {
		case until != 0:
			if c == until {
				until = 0
			}
		case c == '"' || c == '|':
			until = c
		case c == ';':
			until = '\n'
		case c == '(':
			depth++
		case c == ')':
			depth--
		}
	}
	return depth == 0 && until == 0
}
