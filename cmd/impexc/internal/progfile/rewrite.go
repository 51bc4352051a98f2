package progfile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const byteOrderMark = "\uFEFF"

// ErrChanged is Rewrite's error for a file that was saved again meanwhile.
var ErrChanged = errors.New("it has changed since it was read")

// Rewrite replaces the file that held original, which Parse accepted, by text,
// in the same encoding and with the same line ends and permissions. A reader
// sees either version whole, and on any error the file is as it was.
func Rewrite(path string, original []byte, text string) (err error) {
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if info.Mode().Perm()&0o200 == 0 {
		return os.ErrPermission // renaming over it would succeed
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".impexc-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name()) //nolint:errcheck // it is gone after the rename
	_, err = draft.Write(encodeLike(original, text))
	if err = errors.Join(err, draft.Chmod(info.Mode().Perm()), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if now, err := os.ReadFile(path); err != nil || !bytes.Equal(now, original) {
		return ErrChanged
	}
	return os.Rename(draft.Name(), path)
}

func encodeLike(original []byte, text string) []byte {
	marked := func(mark string) bool { return bytes.HasPrefix(original, []byte(mark)) }
	markedWide := marked("\xFF\xFE") || marked("\xFE\xFF")
	wide := markedWide || bytes.IndexByte(original, 0) >= 0 // only UTF-16 is accepted with zero bytes
	narrowed := original
	if wide {
		narrowed = bytes.ReplaceAll(original, []byte{0}, nil)
	}
	if i := bytes.IndexAny(narrowed, "\r\n"); i >= 0 && narrowed[i] == '\r' {
		end := "\r"
		if bytes.HasPrefix(narrowed[i:], []byte("\r\n")) {
			end = "\r\n"
		}
		text = strings.ReplaceAll(text, "\n", end)
	}
	if markedWide || marked(byteOrderMark) {
		text = byteOrderMark + text
	}
	encoded, err := text, error(nil)
	switch {
	case wide && (original[0] == 0 || original[0] == 0xFE):
		encoded, err = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	case wide:
		encoded, err = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	case !utf8.Valid(original):
		encoded, err = charmap.Windows1252.NewEncoder().String(text)
	}
	if err != nil {
		encoded = text // UTF-8 can hold whatever the old encoding cannot
	}
	return []byte(encoded)
}
