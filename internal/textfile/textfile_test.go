package textfile_test

import (
	"bufio"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/impexc/impexc/internal/textfile"
)

var encodings = map[string]encoding.Encoding{
	"UTF-8":           unicode.UTF8,
	"UTF-8 marked":    unicode.UTF8BOM,
	"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	"UTF-16LE marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	"Windows-1252":    charmap.Windows1252,
}

// eachSaving calls test with a function that saves text, for each encoding and line end.
func eachSaving(t *testing.T, test func(t *testing.T, save func(string) string)) {
	for name, enc := range encodings {
		for endName, end := range map[string]string{"LF": "\n", "CRLF": "\r\n", "CR": "\r"} {
			t.Run(name+" "+endName, func(t *testing.T) {
				test(t, func(text string) string {
					saved, err := enc.NewEncoder().String(strings.ReplaceAll(text, "\n", end))
					if err != nil {
						t.Fatal(err)
					}
					return saved
				})
			})
		}
	}
}

func TestEverySavingGivesTheSameText(t *testing.T) {
	eachSaving(t, func(t *testing.T, save func(string) string) {
		for _, want := range []string{"", "7", "7\n", "x := 2 × é\n\n“a” – ¬b é", strings.Repeat("déjà vu\n", 5000)} {
			saved := save(want)
			if got, err := textfile.Decode([]byte(saved)); got != want || err != nil {
				t.Errorf("Decode gave %.40q, %v; want %.40q", got, err, want)
			}
			for _, source := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
				if got, err := io.ReadAll(textfile.NewReader(source)); string(got) != want || err != nil {
					t.Errorf("NewReader gave %.40q, %v; want %.40q", got, err, want)
				}
			}
		}
	})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestReaderAsksForNoMoreThanALine(t *testing.T) {
	eachSaving(t, func(t *testing.T, save func(string) string) {
		terminal := io.MultiReader(strings.NewReader(save("7\n")), readerFunc(func([]byte) (int, error) {
			t.Error("waited for a second line")
			return 0, io.EOF
		}))
		if line, err := bufio.NewReader(textfile.NewReader(terminal)).ReadString('\n'); line != "7\n" || err != nil {
			t.Errorf("got %q, %v", line, err)
		}
	})
}

func TestReaderPassesOnErrors(t *testing.T) {
	broken := errors.New("broken")
	if _, err := io.ReadAll(textfile.NewReader(iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for data, want := range map[string]string{
		"\xFF\xFE\x00\x00x\x00\x00\x00":         "UTF-32",
		"PK\x03\x04":                            "word processor",
		`{\rtf1 x := 1}`:                        "RTF",
		"\xFF\xFEx\x00y":                        "middle of a character",
		"x := 1\x00":                            "zero bytes",
		strings.Repeat(" ", textfile.MaxSize+1): "limit of 16 MiB",
	} {
		if _, err := textfile.Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", data, err, want)
		}
	}
}
