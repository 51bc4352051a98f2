package refinement

// A Phase is one way to refine, with limits on each kind of work.
type Phase struct {
	rounds      int // checks
	volume      int // terms in play, summed over the checks
	resources   int // of Z3, in one check
	generations int // how many times an instance may feed another
	instances   int
	algebra     int  // operations on polynomial terms
	products    int  // rounds of lemmas on the order of products
	simplex     int  // rows updated in the search for sums of products
	residues    int  // terms evaluated in enumerations
	divisors    int  // brought in for arguments about primes
	moves       int  // of the local search
	searches    bool // it aims at Sat
	samples     bool // every symbol should be small, and depend on the seed
	unframed    bool // it does without lemma.Frame
}

// Unframed returns p without lemma.Frame, for the proof of that lemma itself.
func (p Phase) Unframed() Phase {
	p.unframed = true
	return p
}

// The phases that aim at Unsat.
var (
	OnSlice = Phase{
		rounds: 12, volume: 5000, resources: 100_000, generations: 2, instances: 300, algebra: 50_000, products: 2,
		simplex: 20_000, residues: 100_000,
	}
	Brief = Phase{
		rounds: 60, volume: 10_000, resources: 300_000, generations: 4, instances: 800, algebra: 400_000,
		products: 8, simplex: 100_000, residues: 1_000_000, divisors: 6, moves: 200,
	}
	Shallow = Phase{
		rounds: 60, volume: 30_000, resources: 1_000_000, generations: 4, instances: 1500, algebra: 400_000,
		products: 8, simplex: 200_000, residues: 2_000_000, divisors: 6, moves: 200,
	}
	Deep = Phase{
		rounds: 150, volume: 60_000, resources: 2_000_000, generations: 8, instances: 3000, algebra: 2_000_000,
		products: 20, simplex: 600_000, residues: 20_000_000, divisors: 12,
	}
)

// The phases that aim at Sat.
var (
	QuickSearch = Phase{searches: true, rounds: 20, volume: 10_000, resources: 50_000, instances: 500, moves: 100}
	Search      = Phase{searches: true, rounds: 60, volume: 40_000, resources: 100_000, instances: 2000, moves: 3000}
	QuickSample = Phase{
		searches: true, samples: true, rounds: 50, volume: 60_000, resources: 200_000, instances: 2000, moves: 300,
	}
	Sample = Phase{
		searches: true, samples: true, rounds: 200, volume: 300_000, resources: 1_000_000, instances: 10_000, moves: 3000,
	}
)

// A larger problem is allowed more work, by these amounts for each of its terms.
const (
	volumePerTerm    = 20
	resourcesPerTerm = 200
)

func (p Phase) hasRounds() bool { return p.rounds > 0 && p.volume > 0 }
