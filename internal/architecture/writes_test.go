package architecture

// Go has no read-only fields, so the compiler lets a search change a formula or a
// term that the core shows it. This file looks for such writes. It goes by what a
// statement names, and so misses a write through a slice that was put in a variable.

import (
	"go/ast"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// planted is added to the prover. Each line of its body must be noticed.
const planted = `package prover

import (
	"slices"

	"github.com/impexc/impexc/hoare/internal/core/formula"
	"github.com/impexc/impexc/hoare/internal/core/vcgen"
	"github.com/impexc/impexc/semantics"
)

func _(t *formula.Term, loop *vcgen.Loop, c *semantics.Conjecture) {
	t.Op = formula.OpTrue
	t.Args[0] = formula.True
	*t = *formula.True
	t.Value.Neg(t.Value)
	formula.False = formula.True
	loop.Forgotten[0].Value = t
	slices.Reverse(loop.Inner)
	c.Claim.Right = c.Claim.Left
	_ = &formula.Func{Body: t}
	_ = formula.Term{}
}
`

// inPlace matches the functions that change their first argument.
var inPlace = regexp.MustCompile(`^(clear|copy|delete|slices\.(Compact|Delete|Insert|Replace|Reverse|Sort(Stable)?)(Func)?)$`)

// A guard watches the data that the packages under some folders declare.
type guard struct {
	*types.Info
	owners []string
}

func (g guard) owns(o types.Object) bool {
	return o != nil && o.Pkg() != nil &&
		slices.ContainsFunc(g.owners, func(folder string) bool { return covers(module+folder, o.Pkg().Path()) })
}

func (g guard) named(e ast.Expr) *types.TypeName {
	if t, ok := types.Unalias(g.TypeOf(e)).(*types.Named); ok {
		return t.Obj()
	}
	return nil
}

// shares reports whether a write to e, or if through is set to what e refers to,
// reaches the owners' data and not a copy.
func (g guard) shares(e ast.Expr, through bool) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		_, isArray := g.TypeOf(e.X).Underlying().(*types.Array)
		return g.shares(e.X, through || !isArray)
	case *ast.SliceExpr:
		return g.shares(e.X, through)
	case *ast.StarExpr:
		return g.named(e) != nil && g.owns(g.named(e))
	case *ast.SelectorExpr:
		field := g.Selections[e]
		if field == nil {
			return g.owns(g.Uses[e.Sel]) // a package's variable
		}
		// These are what a caller gives an evaluator of its own.
		if slices.Contains([]string{"MaxSteps", "Strict"}, e.Sel.Name) || strings.HasSuffix(field.Recv().String(), "/semantics.Point") {
			return false
		}
		return g.owns(field.Obj()) && (through || field.Indirect()) || !field.Indirect() && g.shares(e.X, through)
	}
	return false
}

// written returns what n writes to, and whether that is through a reference.
func (g guard) written(n ast.Node) (targets []ast.Expr, through bool) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs, false
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}, false
	case *ast.CallExpr:
		if inPlace.MatchString(types.ExprString(n.Fun)) {
			return n.Args[:1], true
		}
		if method, ok := n.Fun.(*ast.SelectorExpr); ok && g.Selections[method] != nil && g.Selections[method].Recv().String() == "*math/big.Int" &&
			g.TypeOf(n).String() == "*math/big.Int" {
			return []ast.Expr{method.X}, true
		}
	}
	return nil, false
}

// forges reports whether n makes a formula without its constructor, or defines a
// function, which could be inconsistent.
func (g guard) forges(n ast.Node) bool {
	literal, ok := n.(*ast.CompositeLit)
	if !ok {
		return false
	}
	defines := func(e ast.Expr) bool {
		pair, ok := e.(*ast.KeyValueExpr)
		return !ok || types.ExprString(pair.Key) == "Body"
	}
	made := strings.TrimPrefix(strings.TrimPrefix(g.TypeOf(literal).String(), "*"), module+core)
	return made == "/formula.Term" || made == "/formula.Func" && slices.ContainsFunc(literal.Elts, defines)
}

// setsVerdict reports whether e is a field that publish copies from the core.
func (g guard) setsVerdict(e ast.Expr) bool {
	selector, ok := e.(*ast.SelectorExpr)
	if !ok || g.Selections[selector] == nil {
		return false
	}
	owner := strings.TrimPrefix(strings.TrimPrefix(g.Selections[selector].Recv().String(), "*"), module+"hoare.")
	return slices.Contains([]string{"Item.Verdict", "Item.Total", "Report.Verdict", "Report.Items"}, owner+"."+selector.Sel.Name)
}

func TestOnlyTheCoreWritesToWhatItTrusts(t *testing.T) {
	sourceFiles(t) // so that a cached result is dropped when a file is added
	plantedPath, err := filepath.Abs(filepath.Join(root, "hoare/internal/search/prover/planted.go"))
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, Dir: root, Overlay: map[string][]byte{plantedPath: []byte(planted)}}, "./hoare/...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("cannot load the verifier: ", err)
	}
	noticed, published := map[int]bool{}, 0
	for _, pkg := range loaded {
		// Package gallina makes functions of its own, for problems that only Coq judges.
		if covers(module+core+"/", pkg.PkgPath) || strings.HasSuffix(pkg.PkgPath, "/formulatest") || strings.HasSuffix(pkg.PkgPath, "/gallina") {
			continue
		}
		g := guard{pkg.TypesInfo, []string{core + "/", "semantics"}}
		for _, file := range pkg.Syntax {
			for n := range ast.Preorder(file) {
				at := pkg.Fset.Position(n.Pos())
				targets, through := g.written(n)
				var fault string
				switch {
				case g.forges(n):
					fault = "only the core may make this"
				case slices.ContainsFunc(targets, func(e ast.Expr) bool { return g.shares(e, through) }):
					fault = "this changes data that the core trusts"
				case !slices.ContainsFunc(targets, g.setsVerdict):
				case filepath.Base(at.Filename) == "publish.go":
					published++
				default:
					fault = "only publish.go may set a verdict"
				}
				if fault != "" && at.Filename == plantedPath {
					noticed[at.Line] = true
				} else if fault != "" {
					t.Errorf("%v: %s", at, fault)
				}
			}
		}
	}
	_, body, _ := strings.Cut(planted, "{\n")
	if want := strings.Count(body, "\t"); len(noticed) != want || published == 0 {
		t.Errorf("of %d planted writes, those at lines %v were noticed, and %d in publish.go", want, noticed, published)
	}
}
