package report

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"gridbse/cmd/gridbse/internal/display"
	"gridbse/gto"
	"gridbse/pipeline"
)

// The page holds no meshes. It gets the basis and the coefficients of each state's
// natural transition orbitals, and its script samples those of the chosen state.

// A state has its first pair of orbitals, and up to mostPairs of those above leastWeight.
const (
	mostPairs   = 3
	leastWeight = 0.1
)

// pair is a hole and an electron. Their coefficients are little-endian float32.
type pair struct {
	Spin     string  `json:"spin"` // "α ", "β " or empty
	Weight   float64 `json:"weight"`
	Hole     []byte  `json:"hole"`
	Electron []byte  `json:"electron"`
}

// basis is the functions in the page's axes, in bohr.
type basis struct {
	Shells []shell `json:"shells"`
	// Angular holds, for each l and component, the coefficient of xⁱ·yʲ·zˡ⁻ⁱ⁻ʲ at i·(l+1) + j.
	Angular [gto.MaxL + 1][][]float64 `json:"angular"`
}

type shell struct {
	Centre    []float64   `json:"centre"`
	L         int         `json:"l"`
	Exponents []float64   `json:"exponents"`
	Weights   [][]float32 `json:"weights"`
}

func newBasis(set gto.Basis, v view) *basis {
	b := new(basis)
	for _, s := range set.Shells {
		entry := shell{Centre: v.positions.RawRowView(s.Atom), L: s.L, Exponents: s.Exponents}
		for _, row := range s.Weights() {
			entry.Weights = append(entry.Weights, single(row))
		}
		b.Shells = append(b.Shells, entry)
	}
	for l := range b.Angular {
		for _, polynomial := range set.Angular(l) {
			coefficients := make([]float64, (l+1)*(l+1))
			for _, m := range v.turned(polynomial) {
				coefficients[m.Powers[0]*(l+1)+m.Powers[1]] += m.Coefficient
			}
			b.Angular[l] = append(b.Angular[l], coefficients)
		}
	}
	return b
}

func single(values []float64) (rounded []float32) {
	for _, x := range values {
		rounded = append(rounded, float32(x))
	}
	return rounded
}

func packed(values []float64) (data []byte) {
	for _, x := range values {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(x)))
	}
	return data
}

// addPairs gives the states their pairs within pairBytes: first one each, from the lowest state up, and then more.
func (p *plots) addPairs(r *pipeline.Result, v view) {
	const labelBytes = 80 // a pair's names and weight
	// Base64 takes four bytes for three.
	room := pairBytes / (2*4*r.Basis.Functions*4/3 + labelBytes)
	var all [][]pair
	for i := range min(len(p.States), room) {
		all = append(all, leadingPairs(r, i))
	}
	for rank := range mostPairs {
		for i, pairs := range all {
			if rank < len(pairs) && room > 0 {
				p.States[i].Pairs, room = pairs[:rank+1], room-1
			}
		}
	}
	if len(p.States) > 0 && p.States[0].Pairs != nil {
		p.Basis = newBasis(r.Basis.Set, v)
	}
}

// leadingPairs returns nothing for a result that holds no amplitudes.
func leadingPairs(r *pipeline.Result, state int) (pairs []pair) {
	natural, err := r.NaturalOrbitalsBySpin(state)
	if err != nil {
		return nil
	}
	for s, c := range display.Channels(r) {
		n := natural[s]
		for k, weight := range n.Weights[:min(len(n.Weights), mostPairs)] {
			pairs = append(pairs, pair{c.Prefix, weight, packed(n.Holes.Row(k)), packed(n.Particles.Row(k))})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.Weight, a.Weight) })
	for len(pairs) > mostPairs || len(pairs) > 1 && pairs[len(pairs)-1].Weight < leastWeight {
		pairs = pairs[:len(pairs)-1]
	}
	return pairs
}
