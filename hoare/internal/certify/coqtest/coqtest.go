// Package coqtest compiles Coq text against the library, for tests. They are
// skipped unless IMPEXC_TEST_COQ=1, and then they fail if Coq is missing.
//
// Only the files of the library that a text needs are built. They are cached by
// their content, in the user's cache folder, which tests may share as they run.
package coqtest

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare/internal/certify/coqc"
)

const limit = 5 * time.Minute // for one file

var find = sync.OnceValues(func() (*coqc.Compiler, error) { return coqc.Find(context.Background()) })

// Require skips the test unless the tests that need Coq were asked for.
func Require(t testing.TB) *coqc.Compiler {
	t.Helper()
	if os.Getenv("IMPEXC_TEST_COQ") != "1" {
		t.Skip("this needs Coq: set IMPEXC_TEST_COQ=1, or run `make test-coq`")
	}
	compiler, err := find()
	if err != nil {
		t.Fatal(err)
	}
	return compiler
}

// Check compiles source, which may say `From ImpExc Require ...`. It returns all
// that Coq printed, and an error if Coq rejected it.
func Check(t testing.TB, source string) (output string, err error) {
	t.Helper()
	return CheckFiles(t, map[string]string{"Test.v": source})
}

// CheckFiles is Check for several files, such as "Statement.v", which may say
// `From Certificate Require ...` of each other.
func CheckFiles(t testing.TB, files map[string]string) (output string, err error) {
	t.Helper()
	compiler, dir := Require(t), t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, coqc.LibraryFolder), 0o777))
	for _, u := range coqc.Order(coqc.WithLibrary(files), slices.Collect(maps.Keys(files))...) {
		must(t, os.WriteFile(filepath.Join(dir, u.Path), []byte(u.Text), 0o666))
		if u.InLibrary() {
			provide(t, compiler, dir, u)
			continue
		}
		printed, err := compile(t, compiler, dir, u)
		if output += printed; err != nil {
			return output, fmt.Errorf("coqc %s: %w", u.Path, err)
		}
	}
	return output, nil
}

func compile(t testing.TB, compiler *coqc.Compiler, dir string, u *coqc.Unit) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), limit)
	defer cancel()
	return compiler.Compile(ctx, dir, u)
}

var building sync.Mutex // so that parallel tests do not all build the same file

// provide puts the compiled u in dir, from the cache if it is there.
func provide(t testing.TB, compiler *coqc.Compiler, dir string, u *coqc.Unit) {
	t.Helper()
	building.Lock()
	defer building.Unlock()
	object := filepath.Join(dir, u.Object())
	key := sha256.Sum256([]byte(compiler.Version + u.Key))
	cached := filepath.Join(cache(t), fmt.Sprintf("%x-%s", key[:12], path.Base(u.Object())))
	if _, err := os.Stat(cached); err != nil {
		if output, err := compile(t, compiler, dir, u); err != nil {
			t.Fatalf("the library does not build: %v\n%s", err, output)
		}
		publish(t, object, cached)
		must(t, os.Remove(object))
	}
	must(t, os.Symlink(cached, object))
}

// publish copies a file into the cache, whole or not at all. The first copy
// stays, since Coq insists on the very file that others were compiled against.
func publish(t testing.TB, object, cached string) {
	t.Helper()
	content, err := os.ReadFile(object)
	must(t, err)
	partial := fmt.Sprintf("%s.%d", cached, os.Getpid())
	must(t, os.WriteFile(partial, content, 0o666))
	if err := os.Link(partial, cached); !os.IsExist(err) {
		must(t, err)
	}
	must(t, os.Remove(partial))
}

func cache(t testing.TB) string {
	t.Helper()
	base, err := os.UserCacheDir()
	if err != nil {
		base = os.TempDir()
	}
	dir := filepath.Join(base, "impexc-coqtest")
	must(t, os.MkdirAll(dir, 0o777))
	return dir
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
