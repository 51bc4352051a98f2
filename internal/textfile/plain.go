package textfile

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Plain returns a name or a number as a keyboard would give it, so that words
// that look the same are the same. It composes accents, drops what is
// [Invisible], and applies [PlainRune] to the rest.
func Plain(word string) string {
	if utf8.RuneCountInString(word) == len(word) {
		return word
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if Invisible(r) {
			return -1
		}
		return PlainRune(r)
	}, word))
}

// PlainRune undoes the typography of slides, equation editors and East Asian
// keyboards: dashes, primes, full-width forms and italic letters.
func PlainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case strings.ContainsRune("−–—‐‑‒﹣", r):
		return '-'
	case strings.ContainsRune("’′ʹ´", r):
		return '\''
	case '！' <= r && r <= '～', '𝐴' <= r && r <= '𝑧', r == 'ℎ':
		r, _ = utf8.DecodeRuneInString(norm.NFKC.String(string(r)))
	}
	return r
}

// Invisible holds for characters of no width, such as joiners and soft hyphens.
func Invisible(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) }

// Blank holds for spaces of every kind, and for what is [Invisible].
func Blank(r rune) bool { return unicode.IsSpace(r) || Invisible(r) }
