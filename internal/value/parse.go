package value

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/impexc/impexc/internal/textfile"
)

// MaxDigits bounds the digits of an integer in text, so that it is within MaxBits.
const MaxDigits = 5_000_000

const maxNesting = 100

// A SyntaxError says where and why a text is not a value. Both numbers start at 1.
type SyntaxError struct {
	Line, Column int
	Message      string
}

func (e *SyntaxError) Error() string {
	if e.Line == 1 {
		return fmt.Sprintf("column %d: %s", e.Column, e.Message)
	}
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Parse reads a value written as in the language, such as -3, true or
// [[1, 2], []]. Its error is a *SyntaxError.
func Parse(text string) (Value, error) {
	r := reader{text: text}
	v, err := r.value(0)
	if err != nil {
		return Value{}, err
	}
	return v, r.end()
}

// FromJSON reads an object that maps names to integers, Booleans and arrays.
// It may be in any encoding that package textfile takes.
func FromJSON(data []byte) (map[string]Value, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	r := reader{text: text, json: true}
	if !r.accept("{") {
		return nil, r.expected(`an object such as {"n": 3}`)
	}
	values := map[string]Value{}
	for !r.accept("}") {
		if len(values) > 0 && !r.accept(",") {
			return nil, r.expected(`"," or "}"`)
		}
		r.skipSpace()
		start := r.at
		name, err := r.name()
		if err != nil {
			return nil, err
		}
		if _, taken := values[name]; taken {
			r.at = start
			return nil, r.fail(quote(name) + " is given twice")
		}
		if !r.accept(":") {
			return nil, r.expected(`":"`)
		}
		if values[name], err = r.value(0); err != nil {
			return nil, err
		}
	}
	return values, r.end()
}

// ParseInt reads one decimal integer, with an optional sign.
func ParseInt(word string) (Value, error) {
	if n, err := strconv.ParseInt(word, 10, 64); err == nil {
		return Int(n), nil
	}
	digits, negative := strings.CutPrefix(textfile.Plain(word), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	switch {
	case digits == "" || strings.Trim(digits, "0123456789") != "":
		return Value{}, errors.New(quote(word) + " is not an integer" + numberHint(digits))
	case len(digits) > MaxDigits:
		return Value{}, fmt.Errorf("an integer has more than %d digits", MaxDigits)
	}
	n := decimal(digits)
	if negative {
		n.Neg(n)
	}
	return adopt(n), nil
}

// numberHint explains a word that is a number in some other notation.
func numberHint(word string) string {
	switch {
	case word == "" || word[0] < '0' || word[0] > '9':
	case strings.Trim(word, "0123456789,;") == "":
		return "; write digits only, with spaces between integers"
	case strings.Trim(word, "0123456789,._'eE+") == "":
		return "; write digits only, with no fraction, exponent or grouping"
	}
	return ""
}

// decimal converts long numbers by halves, because SetString is quadratic.
func decimal(digits string) *big.Int {
	if len(digits) <= 2000 {
		n, _ := new(big.Int).SetString(digits, 10)
		return n
	}
	half := len(digits) / 2
	n := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(digits)-half)), nil)
	return n.Add(n.Mul(n, decimal(digits[:half])), decimal(digits[half:]))
}

func quote(word string) string {
	const width = 30
	if utf8.RuneCountInString(word) > width {
		return fmt.Sprintf("%.*q…", width, word)
	}
	return strconv.Quote(word)
}

type reader struct {
	text string
	at   int
	json bool // in which 4.0 is the number 4
}

func (r *reader) value(depth int) (Value, error) {
	if r.accept("[") {
		return r.array(depth + 1)
	}
	var v Value
	word := r.word()
	plain := textfile.Plain(word)
	switch plain {
	case "true", "True", "TRUE":
		v = Bool(true)
	case "false", "False", "FALSE":
		v = Bool(false)
	default:
		if first, _ := utf8.DecodeRuneInString(plain); strings.ContainsRune(`"“'`, first) {
			return v, r.fail("a value is an integer, true, false or an array, and stands without quotes")
		} else if !strings.ContainsRune("+-0123456789", first) {
			return v, r.expected("an integer, true, false or an array")
		}
		var err error
		digits := word
		if whole, fraction, _ := strings.Cut(word, "."); r.json && fraction == "0" {
			digits = whole
		}
		if v, err = ParseInt(digits); err != nil {
			return v, r.fail(err.Error())
		}
	}
	r.at += len(word)
	return v, nil
}

func (r *reader) array(depth int) (Value, error) {
	if depth > maxNesting {
		return Value{}, r.fail(fmt.Sprintf("arrays are nested more than %d deep", maxNesting))
	}
	var elems []Value
	for !r.accept("]") {
		if len(elems) > 0 && !r.accept(",") {
			return Value{}, r.expected(`"," or "]"`)
		}
		if len(elems) == MaxLen {
			return Value{}, r.fail(fmt.Sprintf("an array has more than %d elements", MaxLen))
		}
		elem, err := r.value(depth)
		if err != nil {
			return Value{}, err
		}
		elems = append(elems, elem)
	}
	return arrayOf(elems), nil
}

func (r *reader) name() (string, error) {
	var name string
	decoder := json.NewDecoder(strings.NewReader(r.text[r.at:]))
	if !strings.HasPrefix(r.text[r.at:], `"`) || decoder.Decode(&name) != nil {
		return "", r.expected("a name in straight double quotes")
	}
	r.at += int(decoder.InputOffset())
	return textfile.Plain(name), nil
}

func (r *reader) skipSpace() {
	r.at = len(r.text) - len(strings.TrimLeftFunc(r.text[r.at:], textfile.Blank))
}

func (r *reader) accept(mark string) bool {
	r.skipSpace()
	next, size := utf8.DecodeRuneInString(r.text[r.at:])
	found := textfile.PlainRune(next) == rune(mark[0])
	if found {
		r.at += size
	}
	return found
}

// word returns the next punctuation mark, or the text up to one or to a space.
func (r *reader) word() string {
	rest := r.text[r.at:]
	end := strings.IndexFunc(rest, func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune("[]{},:", textfile.PlainRune(c)) })
	if end < 0 {
		return rest
	}
	_, size := utf8.DecodeRuneInString(rest)
	return rest[:max(end, size)]
}

func (r *reader) end() error {
	if r.skipSpace(); r.at < len(r.text) {
		return r.expected("nothing more")
	}
	return nil
}

func (r *reader) expected(what string) error {
	found := "the end"
	if r.at < len(r.text) {
		found = quote(r.word())
	}
	return r.fail("expected " + what + ", found " + found)
}

func (r *reader) fail(message string) error {
	before := r.text[:r.at]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return &SyntaxError{strings.Count(before, "\n") + 1, utf8.RuneCountInString(line) + 1, message}
}
