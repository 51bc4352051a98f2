package interp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"unicode"
	"unicode/utf8"

	"github.com/impexc/impexc/internal/textfile"
	"github.com/impexc/impexc/internal/value"
	"github.com/impexc/impexc/lang"
)

const maxChoicesKept = 1 << 16

// choose returns the value of the next *.
func (r *run) choose(isBool bool) Value {
	if r.failed {
		return Value{}
	}
	var choice Value
	if r.chosen < len(r.opts.Choices) {
		choice = r.opts.Choices[r.chosen]
	} else {
		choice = value.Int(r.draw(isBool))
	}
	if isBool || choice.Kind() == BoolKind {
		truth := choice.Bool() || choice.Kind() == IntKind && value.Sign(choice) != 0
		if choice = value.Int(0); truth {
			choice = value.Int(1)
		}
	}
	if r.chosen++; r.chosen <= maxChoicesKept {
		r.result.Choices = append(r.result.Choices, choice)
	}
	if isBool {
		return value.Bool(value.Sign(choice) != 0)
	}
	return choice
}

// draw favours small integers, which meet guards and keep loops short.
func (r *run) draw(isBool bool) int64 {
	if r.random == nil {
		r.random = rand.New(rand.NewPCG(uint64(r.opts.Seed), 0))
	}
	if isBool {
		return r.random.Int64N(2)
	}
	reach := [...]int64{2, 2, 5, 5, 10, 10, 100, 1000}[r.random.IntN(8)]
	return r.random.Int64N(reach+reach/2+1) - reach/2
}

func (c compiler) read(cmd *lang.Read) exec {
	s := c.stores([]*lang.Target{cmd.Target}, ReadEvent, cmd)
	if s.event != nil {
		s.event.text = func(r *run) string { return "read " + s.describe(r) }
	}
	return func(r *run) signal {
		r.tick(&cmd.Span)
		if s.evalIndices(r); r.failed {
			return s.raise(r)
		}
		v, ok := r.nextInput(cmd.Span)
		if !ok {
			r.fail(fault{at: cmd.Span, exception: r.code.prog.Exceptions[lang.EndOfInput]})
			return s.raise(r)
		}
		r.result.Consumed++
		r.frame[s.targets[0].fresh] = v
		return s.commit(r)
	}
}

func (r *run) nextInput(at lang.Span) (Value, bool) {
	if r.result.Consumed < r.inputs.Len() {
		r.at = at
		return r.ShareElem(r.inputs, value.Int(int64(r.result.Consumed))), true
	}
	return r.scan(at)
}

// allInputs is inputs(), which reads to the end of the input.
func (r *run) allInputs(at lang.Span) Value {
	for more := !r.failed; more; {
		if _, more = r.scan(at); more {
			r.tick(&at)
		}
	}
	return value.Share(orEmpty(&r.inputs))
}

// scan takes the next integer from Stdin.
func (r *run) scan(at lang.Span) (Value, bool) {
	if r.opts.Stdin == nil {
		return Value{}, false
	}
	if r.at = at; r.stdin == nil {
		r.stdin = &scanner{text: bufio.NewReader(textfile.NewReader(attentiveReader{r})), line: 1}
	}
	word, line, column, err := r.stdin.word()
	if err != nil {
		panic(&stop{err: fmt.Errorf("reading the input: %w", err)})
	}
	if word == "" {
		return Value{}, false
	}
	v, err := value.ParseInt(word)
	if err != nil {
		panic(&stop{err: lang.Errors{{
			Severity: lang.SeverityError, Code: "bad-input", Source: r.code.prog.Source, Span: at,
			Message: fmt.Sprintf("line %d, column %d of the input: %v", line, column, err),
		}}})
	}
	r.spend(at, int64(len(word)))
	if r.code.keepsInputs {
		r.Push(orEmpty(&r.inputs), v)
	}
	return v, true
}

// An attentiveReader reads a run's Stdin. It first writes what has been printed,
// which may be a prompt, and stops waiting for a file when the context is done.
type attentiveReader struct{ run *run }

func (a attentiveReader) Read(buffer []byte) (int, error) {
	r := a.run
	r.mustFlush()
	r.checkContext()
	if _, mayBlock := r.opts.Stdin.(*os.File); !mayBlock || r.ctx.Done() == nil {
		return r.opts.Stdin.Read(buffer)
	}
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = r.opts.Stdin.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return n, err
	case <-r.ctx.Done():
		r.checkContext()
		return 0, r.ctx.Err()
	}
}

// A scanner splits text into words, and knows where each starts.
type scanner struct {
	text         *bufio.Reader
	line, column int
	ended        bool
	buffer       []byte
}

// word returns the next word, which is empty at the end.
func (s *scanner) word() (word string, line, column int, err error) {
	s.buffer = s.buffer[:0]
	for !s.ended && len(s.buffer) <= value.MaxDigits+utf8.UTFMax {
		if len(s.buffer) > 0 && s.takeDigits() {
			continue
		}
		c, _, err := s.text.ReadRune()
		if s.ended = errors.Is(err, io.EOF); s.ended {
			break
		}
		if err != nil {
			return "", 0, 0, err
		}
		if s.column++; c == '\n' {
			s.line, s.column = s.line+1, 0
		}
		if textfile.Invisible(c) {
			continue
		}
		if !unicode.IsSpace(c) {
			if len(s.buffer) == 0 {
				line, column = s.line, s.column
			}
			s.buffer = utf8.AppendRune(s.buffer, c)
		} else if len(s.buffer) > 0 {
			break
		}
	}
	return string(s.buffer), line, column, nil
}

// takeDigits adds the digits that are next in the reader's buffer, if any, to the word.
func (s *scanner) takeDigits() bool {
	ahead, _ := s.text.Peek(s.text.Buffered())
	n := 0
	for n < len(ahead) && '0' <= ahead[n] && ahead[n] <= '9' {
		n++
	}
	s.buffer, s.column = append(s.buffer, ahead[:n]...), s.column+n
	_, _ = s.text.Discard(n) // they are buffered, so it cannot fail
	return n > 0
}
