package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

// TestFilesAsSaved gives the program, its inputs and standard input in each
// form, and expects the result and the places that the plain ones give.
func TestFilesAsSaved(t *testing.T) {
	const (
		program = "// café\nread x; read y;\nété' := (x - y) * A[1] + é;\nprint été';\nassert été' <= 0\n"
		inputs  = "{\"é\": -3,\n \"A\": [1, -2.0]}\n"
		stdin   = "-10\n 5\n"
	)
	encoded := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			saved, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	replaced := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, save := range map[string]func(string) string{
		"plain":              replaced(),
		"UTF-8 with a mark":  encoded(unicode.UTF8BOM),
		"UTF-16LE":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE":           encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-16LE, marked":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, marked":   encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"Windows-1252":       encoded(charmap.Windows1252),
		"CRLF":               replaced("\n", "\r\n"),
		"CR":                 replaced("\n", "\r"),
		"no-break spaces":    replaced(" ", "\u00A0"),
		"zero-width spaces":  replaced("-", "-\u200B", ":=", ":\u200B=", "\n", "\u200B\n"),
		"minus signs":        replaced("-", "−"),
		"dashes and primes":  replaced("-", "–", "'", "’"),
		"full-width forms":   replaced("1", "１", "(", "（", ":=", "：＝", ",", "，", "-", "－", "A", "Ａ"),
		"equation editor":    replaced("x", "𝑥", "A", "𝐴", "<=", "≤", "*", "⋅", "'", "′"),
		"decomposed accents": norm.NFD.String,
	} {
		t.Run(name, func(t *testing.T) {
			command := exec.CommandContext(t.Context(), "impexc", "run", "p.imp", "--inputs", "i.json")
			command.Dir, command.Stdin = t.TempDir(), strings.NewReader(save(stdin))
			for file, text := range map[string]string{"p.imp": program, "i.json": inputs} {
				if err := os.WriteFile(filepath.Join(command.Dir, file), []byte(save(text)), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			output, err := command.CombinedOutput()
			if status, _ := exitStatus(err); status != 1 || !strings.HasPrefix(string(output), "27\np.imp:5:8: error: ") {
				t.Errorf("got %v and\n%s", err, output)
			}
		})
	}
}

func TestPastedArguments(t *testing.T) {
	command := exec.CommandContext(t.Context(), "impexc", "run", "-", "e\u0301=−3", "x’＝［１，–2］")
	command.Stdin = strings.NewReader("print é * x'[1]")
	if output, err := command.CombinedOutput(); err != nil || !strings.HasPrefix(string(output), "6\n") {
		t.Errorf("got %v and\n%s", err, output)
	}
}
