package value

import (
	"fmt"
	"strconv"
)

// String writes v as the language does: -3, true, [[1, 2], []].
func (v Value) String() string {
	switch { // these spare a copy, which tells where a long array is written element by element
	case v.Kind() == BoolKind:
		return strconv.FormatBool(v.Bool())
	case v.p != nil && v.p.kind == IntKind:
		return v.p.big.String()
	}
	return string(v.text())
}

// MarshalJSON writes integers as exact numbers.
func (v Value) MarshalJSON() ([]byte, error) { return v.text(), nil }

// text is AppendText with room made beforehand, since an array may be long.
func (v Value) text() []byte {
	const mostRoom = 1 << 27
	size := min(TextSize(v, mostRoom), mostRoom)
	return AppendText(make([]byte, 0, size+size/4), v)
}

// AppendText appends v.String() to text.
func AppendText(text []byte, v Value) []byte {
	switch {
	case v.p == nil:
		return strconv.AppendInt(text, v.n, 10)
	case v.p.kind == IntKind:
		return v.p.big.Append(text, 10)
	case v.p.kind == BoolKind:
		return strconv.AppendBool(text, v.Bool())
	case v.p.kind == unknownKind:
		return append(text, '?')
	}
	text = append(text, '[')
	for i, elem := range v.p.contents(nil) {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = AppendText(text, elem)
	}
	return append(text, ']')
}

// TextSize estimates the bytes of v.String(), and stops counting above limit.
// An array whose rows are shared can be far longer as text than in memory.
func TextSize(v Value, limit int) int {
	switch v.Kind() {
	case IntKind:
		return 1 + BitLen(v)*3/10
	case ArrayKind:
		size := 2
		for _, elem := range v.p.contents(nil) {
			if size += 2 + TextSize(elem, limit-size); size > limit {
				break
			}
		}
		return size
	}
	return len("true")
}

// Abridge is v.String(), cut down to about a line for use in a message.
func Abridge(v Value) string { return string(appendAbridged(nil, v)) }

func appendAbridged(text []byte, v Value) []byte {
	const width, endDigits, convertibleBits = 60, 12, 1 << 16
	switch {
	case v.Kind() == ArrayKind:
		text = append(text, '[')
		for i := range v.Len() {
			if i > 0 {
				text = append(text, ", "...)
			}
			if len(text) > width {
				return fmt.Appendf(text, "… %d more]", v.Len()-i)
			}
			text = appendAbridged(text, v.At(i))
		}
		return append(text, ']')
	case v.Kind() != IntKind || BitLen(v) <= width*3:
		return AppendText(text, v)
	}
	if Sign(v) < 0 {
		text = append(text, '-')
	}
	if BitLen(v) > convertibleBits {
		return fmt.Appendf(text, "(an integer of %d bits)", BitLen(v))
	}
	digits := Abs(v).String()
	return fmt.Appendf(text, "%s…%s (%d digits)", digits[:endDigits], digits[len(digits)-endDigits:], len(digits))
}
