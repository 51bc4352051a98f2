package coqc

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/impexc/impexc/coq"
)

// A project has the files of the certificate at its top, and the library in a folder.
const (
	CertificateRoot = "Certificate"
	LibraryRoot     = "ImpExc"
	// LibraryFolder is no identifier, so Coq does not take it for a part of the certificate.
	LibraryFolder = "impexc-library"
)

// A Unit is a file that Coq compiles.
type Unit struct {
	Path  string // in the project, with slashes
	Text  string
	Needs []*Unit // those that it requires itself
	Key   string  // a sum of its text and of all that it needs
}

// InLibrary reports whether u is a file of the library.
func (u *Unit) InLibrary() bool { return path.Dir(u.Path) == LibraryFolder }

// Object is the path of the compiled file.
func (u *Unit) Object() string { return u.Path + "o" }

// WithLibrary returns the files of a certificate, and those of the library, by their paths.
func WithLibrary(certificate map[string]string) map[string]string {
	files := map[string]string{}
	maps.Copy(files, certificate)
	entries, _ := fs.ReadDir(coq.Library, ".") // embedded, so there
	for _, entry := range entries {
		text, _ := fs.ReadFile(coq.Library, entry.Name())
		files[path.Join(LibraryFolder, entry.Name())] = string(text)
	}
	return files
}

// Order returns the given roots and those of the files that they need, each after all that it needs.
func Order(files map[string]string, roots ...string) []*Unit {
	var order []*Unit
	units := map[string]*Unit{}
	var visit func(name string)
	visit = func(name string) {
		text, exists := files[name]
		if _, seen := units[name]; seen || !exists {
			return
		}
		units[name] = nil // so a cycle is left for Coq to report
		u := &Unit{Path: name, Text: text}
		sum := sha256.New()
		_, _ = fmt.Fprintf(sum, "%q %q", name, text)
		for _, needed := range required(text) {
			visit(needed)
			if n := units[needed]; n != nil {
				u.Needs = append(u.Needs, n)
				_, _ = fmt.Fprint(sum, n.Key)
			}
		}
		u.Key = fmt.Sprintf("%x", sum.Sum(nil))
		units[name], order = u, append(order, u)
	}
	for _, root := range slices.Sorted(slices.Values(roots)) {
		visit(root)
	}
	return order
}

var require = regexp.MustCompile(`\b(?:From\s+(\w+)\s+)?Require\s+(?:(?:Import|Export)\s+)?([\w.\s]+?)\.(?:\s|$)`)

// required returns the paths of the project's files that text requires by their full names.
func required(text string) (paths []string) {
	for _, sentence := range require.FindAllStringSubmatch(Code(text), -1) {
		for module := range strings.FieldsSeq(sentence[2]) {
			switch root, name, _ := strings.Cut(strings.TrimPrefix(sentence[1]+"."+module, "."), "."); root {
			case LibraryRoot:
				paths = append(paths, path.Join(LibraryFolder, name+".v"))
			case CertificateRoot:
				paths = append(paths, name+".v")
			}
		}
	}
	return paths
}

// Code returns text without its comments and strings.
func Code(text string) string {
	var code strings.Builder
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '"':
			quoted = !quoted
		case quoted:
		case strings.HasPrefix(text[i:], "(*"):
			depth, i = depth+1, i+1
		case depth > 0 && strings.HasPrefix(text[i:], "*)"):
			depth, i = depth-1, i+1
			code.WriteByte(' ')
		case depth == 0:
			code.WriteByte(text[i])
		}
	}
	return code.String()
}
