package progfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestRewriteKeepsTheWayAFileWasSaved(t *testing.T) {
	for name, saved := range map[string][2]string{ // before, and "é\nb\n" after
		"UTF-8":                {"é\n", "é\nb\n"},
		"marked, CRLF":         {"\uFEFFé\r\n", "\uFEFFé\r\nb\r\n"},
		"CR":                   {"é\r", "é\rb\r"},
		"Windows-1252":         {"\xE9\n", "\xE9\nb\n"},
		"UTF-16LE":             {"\xFF\xFE\xE9\x00\r\x00\n\x00", "\xFF\xFE\xE9\x00\r\x00\n\x00b\x00\r\x00\n\x00"},
		"UTF-16, no zero byte": {"\xFF\xFE\x24\x50", "\xFF\xFE\xE9\x00\n\x00b\x00\n\x00"},
		"UTF-16BE":             {"\x00\xE9\x00\n", "\x00\xE9\x00\n\x00b\x00\n"},
	} {
		folder := t.TempDir()
		path, link := filepath.Join(folder, "a.imp"), filepath.Join(folder, "link.imp")
		if err := errors.Join(os.WriteFile(path, []byte(saved[0]), 0o640), os.Symlink(path, link)); err != nil {
			t.Fatal(err)
		}
		if err := Rewrite(link, []byte(saved[0]), "é\nb\n"); err != nil {
			t.Fatal(err)
		}
		got, _ := os.ReadFile(path)
		info, _ := os.Stat(path)
		if entries, _ := os.ReadDir(folder); string(got) != saved[1] || info.Mode().Perm() != 0o640 || len(entries) != 2 {
			t.Errorf("%s: got %q with mode %v among %d files", name, got, info.Mode(), len(entries))
		}
		if err := Rewrite(path, []byte(saved[0]), "lost"); !errors.Is(err, ErrChanged) {
			t.Errorf("%s: a newer version was overwritten: %v", name, err)
		}
	}
}
