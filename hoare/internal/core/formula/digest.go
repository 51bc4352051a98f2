package formula

import (
	"crypto/sha256"
	"fmt"
	"io"
	"sync"
)

// A Digest is a SHA-256 sum.
type Digest = [sha256.Size]byte

// A Digester sums the full text of terms, with the definitions of all the
// functions that they reach. If terms of one Digester have the sums of terms of
// another, they say the same. The zero value is ready, and goroutines may share it.
type Digester struct {
	mu     sync.Mutex
	terms  map[*Term]Digest
	funcs  map[*Func]Digest
	serial map[*Func]int // tells functions of one name apart
	named  map[string]int
}

// Sum returns the digest of t.
func (d *Digester) Sum(t *Term) Digest {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.terms == nil {
		d.terms, d.funcs, d.serial, d.named = map[*Term]Digest{}, map[*Func]Digest{}, map[*Func]int{}, map[string]int{}
	}
	return sumTerm(t, d.terms, d.function)
}

func sumTerm(t *Term, known map[*Term]Digest, function func(*Func) Digest) Digest {
	sum, ok := known[t]
	if !ok {
		text := fmt.Appendf(nil, "%d %d %d %q %x %d:", t.Op, t.Sort.Base, t.Sort.Depth, t.Name, t.Value, len(t.Args))
		for _, arg := range t.Args {
			part := sumTerm(arg, known, function)
			text = append(text, part[:]...)
		}
		if t.Func != nil {
			part := function(t.Func)
			text = append(text, part[:]...)
		}
		sum = sha256.Sum256(text)
		known[t] = sum
	}
	return sum
}

// function sums the definitions that f reaches. In them a call stands for its
// callee's label alone, which cuts the cycles of recursion.
func (d *Digester) function(f *Func) Digest {
	if sum, ok := d.funcs[f]; ok {
		return sum
	}
	var reached []*Func
	labels, known := map[*Func]Digest{}, map[*Term]Digest{}
	label := func(g *Func) Digest {
		if _, ok := labels[g]; !ok {
			if d.serial[g] == 0 {
				d.named[g.Name]++
				d.serial[g] = d.named[g.Name]
			}
			labels[g], reached = sha256.Sum256(fmt.Appendf(nil, "%q %d", g.Name, d.serial[g])), append(reached, g)
		}
		return labels[g]
	}
	label(f)
	all := sha256.New()
	for i := 0; i < len(reached); i++ {
		g := reached[i]
		fmt.Fprintf(all, "%x %d %d %t %d:", labels[g], g.Result.Base, g.Result.Depth, g.Recursive, len(g.Params))
		for _, part := range append([]*Term{g.Domain, g.Body}, g.Params...) {
			if part == nil {
				_, _ = io.WriteString(all, "-") // a hash never fails
			} else {
				fmt.Fprintf(all, "%x", sumTerm(part, known, label))
			}
		}
	}
	d.funcs[f] = Digest(all.Sum(nil))
	return d.funcs[f]
}
