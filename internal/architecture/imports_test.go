// Package architecture tests what docs/architecture.md says of the tree, where
// the compiler does not: who imports whom, and who writes to trusted data.
package architecture

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	root   = "../.."
	module = "github.com/impexc/impexc/"
	core   = "hoare/internal/core"
)

// A layer is a folder, with those that its source may import. A folder that ends
// in a slash stands for all under it too.
type layer struct {
	folder  string
	imports []string
	trusted bool // it may import no other module
}

var (
	public     = []string{"lang", "interp", "semantics", "hoare"}
	belowHoare = []string{"lang", "interp", "semantics", "internal/value"}
	kernel     = []string{"lang", "internal/value", "semantics/internal/term", "semantics/internal/kernel"}
)

func and(folders []string, more ...string) []string { return slices.Concat(folders, more) }

// layers run from the top down, and the first that fits a package applies.
var layers = []layer{
	{folder: "cmd/impexc/", imports: and(public, "examples", "cmd/impexc/internal/")},
	{folder: "bench"},
	{folder: "examples"},
	{folder: "coq"},
	{folder: "scripts/"},
	{folder: "hoare/internal/soak", imports: and(belowHoare, "hoare/", "internal/progen")},
	{folder: "hoare/internal/formulatest", imports: []string{core + "/formula", "internal/value"}},
	{folder: "hoare/internal/solvertest", imports: []string{core + "/evidence", core + "/z3"}},
	{folder: "hoare", imports: and(belowHoare, "hoare/internal/certify/", "hoare/internal/search/", "hoare/internal/runs/", core+"/")},
	{folder: "hoare/internal/certify/", imports: and(belowHoare, "coq", "hoare/internal/certify/", "hoare/internal/search/", core+"/")},
	{folder: "hoare/internal/search/", imports: and(belowHoare, "hoare/internal/search/", "hoare/internal/runs/", core+"/")},
	{folder: "hoare/internal/runs/", imports: and(belowHoare, "hoare/internal/runs/", core+"/")},
	{folder: core + "/", imports: []string{core + "/", "semantics", "lang", "internal/value"}, trusted: true},
	{folder: "interp", imports: []string{"lang", "internal/value", "internal/textfile"}},
	{folder: "semantics", imports: []string{"lang", "internal/value", "semantics/internal/"}},
	{folder: "semantics/internal/kernel", imports: kernel, trusted: true},
	{folder: "semantics/internal/term", imports: []string{"lang", "internal/value"}, trusted: true},
	{folder: "semantics/internal/", imports: and(kernel, "semantics/internal/")},
	{folder: "internal/progen", imports: []string{"lang"}},
	{folder: "internal/value", imports: []string{"lang", "internal/textfile"}},
	{folder: "lang", imports: []string{"internal/textfile"}},
	{folder: "internal/textfile"},
}

func covers(folder, pkg string) bool {
	return pkg == folder || strings.HasSuffix(folder, "/") && strings.HasPrefix(pkg+"/", folder)
}

// objection says why a package may not have an import, or is empty.
func objection(pkg, imported string) string {
	i := slices.IndexFunc(layers, func(l layer) bool { return covers(l.folder, pkg) })
	own, isOwn := strings.CutPrefix(imported, module)
	host, _, _ := strings.Cut(imported, "/")
	switch {
	case i < 0:
		return "the package is in no layer"
	case isOwn && !slices.ContainsFunc(layers[i].imports, func(folder string) bool { return covers(folder, own) }):
		return "that is not below it"
	case !isOwn && layers[i].trusted && (strings.Contains(host, ".") || imported == "unsafe"):
		return "trusted code uses only the safe part of the standard library"
	}
	return ""
}

// sourceFiles lists the Go files that are not tests, for every platform.
func sourceFiles(t *testing.T) (files []string) {
	t.Helper()
	if err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case slices.Contains([]string{".git", "bin", "node_modules", "testdata"}, entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			files = append(files, name)
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return files
}

func TestImportsRunDown(t *testing.T) {
	unused := slices.Clone(layers)
	for _, name := range sourceFiles(t) {
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		unused = slices.DeleteFunc(unused, func(l layer) bool { return covers(l.folder, path.Dir(name)) })
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := objection(path.Dir(name), imported); why != "" {
				t.Errorf("%s imports %s, but %s", name, imported, why)
			}
		}
	}
	for _, l := range unused {
		t.Errorf("the layer %s has no package", l.folder)
	}
}

func TestWrongImportsAreNoticed(t *testing.T) {
	for _, wrong := range [][2]string{
		{core, module + "hoare/internal/search/prover"},
		{core + "/vcgen", module + "interp"},
		{core + "/z3", "golang.org/x/sync/errgroup"},
		{"semantics/internal/kernel", module + "semantics/internal/proofcheck"},
		{"semantics", module + "interp"},
		{"interp", module + "semantics"},
		{"hoare/internal/runs/crosscheck", module + "hoare/internal/search/prover"},
		{"cmd/impexc/internal/report", module + "internal/value"},
		{"internal/stray", "fmt"},
	} {
		if objection(wrong[0], wrong[1]) == "" {
			t.Errorf("%s may import %s", wrong[0], wrong[1])
		}
	}
}
