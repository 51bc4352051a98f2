package examples

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/impexc/impexc/hoare"
	"github.com/impexc/impexc/interp"
)

func TestFaultsInRank2AreRefuted(t *testing.T) {
	requireFaultsRefuted(t, "rank2.imp", map[string][2]string{
		"wrong sign in the elimination": {"(d - c * u * b)", "(d + c * u * b)"},
		"wrong sign in Euclid":          {"u - q * v", "u + q * v"},
		"missing throw":                 {"if r > 1 then throw Split(r) end;", ""},
		"missing second inverse":        {"u := inverse(t, m); r := 2", "r := 2"},
		"swapped entries":               {"pivot(b, a, d, c, m)", "pivot(b, a, c, d, m)"},
		"swapped entries in the pivot":  {"(d - c * u * b)", "(b - c * u * d)"},
	})
}

func TestFaultsInRankAreRefuted(t *testing.T) {
	requireFaultsRefuted(t, "rank.imp", map[string][2]string{
		"skipped row":              {"for r in top + 1..len(M)", "for r in top + 2..len(M)"},
		"skipped column":           {"done := done + 1", "done := done + 2"},
		"skipped entry":            {"for j in 0..len(a)", "for j in 1..len(a)"},
		"wrong factor":             {"M[r][done] * u % m", "M[r][done] % m"},
		"wrong sign":               {"(a[j] - f * b[j]) % m", "(a[j] + f * b[j]) % m"},
		"lost branch of the split": {"branch(m / g)", "skip"},
		"wrong cofactor":           {"branch(m / g)", "branch(m - g)"},
		"rows not restored":        {"M, lead, done := M', lead', done';", ""},
		"no swap":                  {"M[top], M[p] := M[p], M[top];", ""},
		"missing throw":            {"if r > 1 then throw Split(r) end", "skip"},
		"zero test not modular":    {"M[p][done] % m == 0", "M[p][done] == 0"},
		"wrong rank":               {"append(ranks, len(lead))", "append(ranks, done)"},
		"wrong rank printed":       {`"rank", ranks[i],`, `"rank", ranks[i] + 1,`},
		"modulus printed first":    {`ranks[i], "modulo", moduli[i]`, `moduli[i], "modulo", ranks[i]`},
	})
}

// No run can check a claim about all vectors, so only the proof stands in the
// way of a fault that breaks nothing else.
func TestLosingARowIsNotProved(t *testing.T) {
	source := substitute(t, read(t, "rank.imp"), [2]string{"M[top], M[p] := M[p], M[top]", "M[top] := M[p]"})
	if report := verify(t, source, hoare.Options{Only: "eliminate", Timeout: 3 * time.Second}); report.Verdict == hoare.Proved {
		t.Error("it is proved")
	}
}

// renamed gives each of the program's variables and callables another name.
func renamed(t *testing.T, source string) string {
	program := parse(t, source)
	names := map[string]bool{}
	for _, v := range slices.Concat(program.Globals, program.Main.Vars) {
		names[v.Name] = true
	}
	for _, p := range program.Procs {
		names[p.Name] = true
		for _, v := range p.Vars {
			names[v.Name] = true
		}
	}
	for _, f := range program.Functions {
		names[f.Name] = true
		for _, v := range f.Vars {
			names[v.Name] = true
		}
	}
	return regexp.MustCompile(`[A-Za-z][\w']*`).ReplaceAllStringFunc(source, func(word string) string {
		if !names[word] {
			return word
		}
		hash := fnv.New32()
		_, _ = hash.Write([]byte(word))
		return fmt.Sprintf("v%d", hash.Sum32())
	})
}

func TestRankProofIsStable(t *testing.T) {
	source := read(t, "rank.imp")
	for seed := 1; seed <= 5; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { requireProvedTotal(t, source, seed) })
	}
	t.Run("renamed", func(t *testing.T) { requireProvedTotal(t, renamed(t, source), 0) })
}

// rankModulo is textbook elimination over the field of a prime.
func rankModulo(matrix [][]*big.Int, prime *big.Int) int {
	var rows [][]*big.Int
	for _, row := range matrix {
		residues := make([]*big.Int, len(row))
		for j, entry := range row {
			residues[j] = new(big.Int).Mod(entry, prime)
		}
		rows = append(rows, residues)
	}
	rank := 0
	for len(rows) > 0 {
		pivot := rows[0]
		rows = rows[1:]
		column := slices.IndexFunc(pivot, func(entry *big.Int) bool { return entry.Sign() != 0 })
		if column < 0 {
			continue
		}
		rank++
		for _, row := range rows {
			factor := new(big.Int).Set(row[column])
			for j, entry := range row {
				entry.Mul(entry, pivot[column]).Sub(entry, new(big.Int).Mul(factor, pivot[j])).Mod(entry, prime)
			}
		}
	}
	return rank
}

// randomMatrix sums a few matrices of rank one, each times some of the primes,
// so that the rank differs from one prime to the next.
func randomMatrix(rng *rand.Rand, rows, columns int, primes []*big.Int) [][]*big.Int {
	matrix := make([][]*big.Int, rows)
	for i := range matrix {
		for range columns {
			matrix[i] = append(matrix[i], new(big.Int))
		}
	}
	for range rng.IntN(rows + 2) {
		scale := big.NewInt(1)
		for _, p := range primes {
			if rng.IntN(3) == 0 {
				scale.Mul(scale, p)
			}
		}
		across := rng.Perm(columns + 3)
		for _, row := range matrix {
			down := rng.Int64N(9) - 4
			for j, entry := range row {
				entry.Add(entry, new(big.Int).Mul(scale, big.NewInt(down*int64(across[j]-2))))
			}
		}
	}
	return matrix
}

func matrixValue(matrix [][]*big.Int) interp.Value {
	var rows []interp.Value
	for _, row := range matrix {
		var entries []interp.Value
		for _, entry := range row {
			entries = append(entries, interp.Big(entry))
		}
		rows = append(rows, interp.Array(entries...))
	}
	return interp.Array(rows...)
}

func TestRankAgreesWithEliminationModuloEachPrime(t *testing.T) {
	var pool []*big.Int
	for _, digits := range []string{"2", "3", "5", "7", "101", "2305843009213693951", "618970019642690137449562111"} {
		prime, _ := new(big.Int).SetString(digits, 10)
		pool = append(pool, prime)
	}
	machine, rng := interp.Compile(parse(t, read(t, "rank.imp"))), rand.New(rand.NewPCG(1, 1))
	splits := 0
	for trial := range 500 {
		m := big.NewInt(1)
		var primes []*big.Int
		for _, i := range rng.Perm(len(pool))[:1+rng.IntN(4)] {
			primes = append(primes, pool[i])
			m.Mul(m, new(big.Int).Exp(pool[i], big.NewInt(1+rng.Int64N(3)), nil))
		}
		matrix := randomMatrix(rng, rng.IntN(7), rng.IntN(7), primes)
		inputs := map[string]interp.Value{"A": matrixValue(matrix), "m": interp.Big(m)}
		run, err := machine.Run(context.Background(), interp.Options{Inputs: inputs, Check: trial%10 == 0})
		if err != nil || run.Outcome != interp.Normal {
			t.Fatalf("%v: %+v, %v", inputs, run, err)
		}
		moduli, _ := run.Lookup("moduli")
		ranks, _ := run.Lookup("ranks")
		product := big.NewInt(1)
		for i := range moduli.Len() {
			product.Mul(product, moduli.At(i).Big())
			for _, p := range primes {
				divides := new(big.Int).Mod(moduli.At(i).Big(), p).Sign() == 0
				if got, _ := ranks.At(i).Int64(); divides && int(got) != rankModulo(matrix, p) {
					t.Fatalf("%v: rank %d modulo %v, want %d", inputs, got, p, rankModulo(matrix, p))
				}
			}
		}
		if product.Cmp(m) != 0 {
			t.Fatalf("%v: the moduli are %v", inputs, moduli)
		}
		splits += min(moduli.Len()-1, 1)
	}
	if splits < 100 {
		t.Errorf("only %d runs split the modulus", splits)
	}
}
