// Package textfile reads text as people save it, and gives UTF-8 in which
// each line ends with "\n" alone.
//
// It takes UTF-8 with or without a byte order mark, UTF-16 with a mark or
// where zero bytes make it evident, and Windows-1252. Lines may end with LF,
// CRLF or CR.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxSize is the size in bytes of the largest file that Decode takes.
const MaxSize = 16 << 20

// ErrTooLarge is Decode's error for more than MaxSize bytes.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)

// Decode returns the text of a whole file.
func Decode(data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", ErrTooLarge
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(data, []byte(format.signature)) {
			return "", fmt.Errorf("the file is %s; save it as plain text in UTF-8", format.name)
		}
	}
	decoder := utf16Decoder(data[:min(len(data), sniffSize)])
	switch {
	case decoder == nil:
		decoder = utf8OrWindows1252{}
	case len(data)%2 != 0:
		return "", errors.New("the file is UTF-16 that ends in the middle of a character; save it again as UTF-8")
	}
	decoded, _, err := transform.Bytes(transform.Chain(decoder, &lineEnds{}), data)
	if err != nil {
		return "", fmt.Errorf("the file cannot be decoded: %w", err)
	}
	if bytes.IndexByte(decoded, 0) >= 0 {
		return "", errors.New("the file holds zero bytes, so it is not text; save it as plain text in UTF-8")
	}
	return strings.TrimSuffix(strings.TrimPrefix(string(decoded), byteOrderMark), dosEnd), nil
}

const (
	byteOrderMark = "\uFEFF"
	dosEnd        = "\x1A" // which `copy` on Windows puts after files that it joins
	sniffSize     = 4096
)

var foreignFormats = []struct{ signature, name string }{
	{"\xFF\xFE\x00\x00", "UTF-32"},
	{"\x00\x00\xFE\xFF", "UTF-32"},
	{"PK\x03\x04", "a zip archive or a word processor's document"},
	{"%PDF-", "a PDF document"},
	{`{\rtf`, "rich text (RTF)"},
	{"\x1F\x8B", "compressed with gzip"},
}

// NewReader decodes a stream, of any size. It hands on each line as soon as r
// has given it, so r may be a terminal. Nothing is read before the first Read.
func NewReader(r io.Reader) io.Reader { return &reader{source: r} }

type reader struct {
	source  io.Reader
	decoded io.Reader
}

func (r *reader) Read(p []byte) (int, error) {
	if r.decoded == nil {
		head, err := readHead(r.source)
		rest := r.source
		if err != nil {
			rest = failingReader{err}
		}
		decoder := utf16Decoder(head)
		if decoder == nil {
			decoder = utf8OrWindows1252{}
			head = bytes.TrimPrefix(head, []byte(byteOrderMark))
		}
		whole := io.MultiReader(bytes.NewReader(head), rest)
		r.decoded = transform.NewReader(whole, transform.Chain(decoder, &lineEnds{}))
	}
	return r.decoded.Read(p)
}

// readHead reads enough to tell the encoding, but waits for no second line.
func readHead(r io.Reader) ([]byte, error) {
	head := make([]byte, 0, sniffSize)
	for len(head) < len(byteOrderMark) && !bytes.ContainsAny(head, "\r\n") {
		n, err := r.Read(head[len(head):cap(head)])
		head = head[:len(head)+n]
		if err != nil {
			return head, err
		}
	}
	return head, nil
}

// A failingReader repeats an error, since a terminal reports its end only once.
type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// utf16Decoder returns nil unless the text that starts with head is UTF-16.
// Without a mark, that shows in the zero half of each ASCII character.
func utf16Decoder(head []byte) transform.Transformer {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	marked := bytes.HasPrefix(head, []byte("\xFF\xFE")) || bytes.HasPrefix(head, []byte("\xFE\xFF"))
	evident := func(half int) bool {
		stray := zeros[half] == 1 && len(head) > 3
		return !stray && zeros[half] > len(head)/16 && zeros[half] > 2*zeros[1-half]
	}
	switch {
	case marked || evident(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case evident(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	}
	return nil
}

// utf8OrWindows1252 keeps what is valid UTF-8 and reads each other byte as
// Windows-1252. So it needs no look-ahead, and takes files that mix the two.
type utf8OrWindows1252 struct{ transform.NopResetter }

func (utf8OrWindows1252) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			r = charmap.Windows1252.DecodeByte(src[read])
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// lineEnds turns CR into LF at once, and drops an LF that follows it.
type lineEnds struct{ afterCR bool }

func (l *lineEnds) Reset() { l.afterCR = false }

func (l *lineEnds) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for i, b := range src {
		if written == len(dst) {
			return written, i, transform.ErrShortDst
		}
		switch {
		case b == '\r':
			dst[written] = '\n'
			written++
		case b != '\n' || !l.afterCR:
			dst[written] = b
			written++
		}
		l.afterCR = b == '\r'
	}
	return written, len(src), nil
}
