package symmetry

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"gridbse/gto"
)

// maxMomentum is the highest angular momentum of an excitation between two basis functions.
const maxMomentum = 2 * gto.MaxL

// definite returns one of two words for an expectation value near +1 or −1.
func definite(expectation float64, symmetric, antisymmetric string) (string, bool) {
	if expectation < 0 {
		symmetric = antisymmetric
	}
	return symmetric, (1+math.Abs(expectation))/2 >= purity
}

// linearGroup returns C∞v or D∞h. A vector with shares w of each Λ has
// ⟨C(θ)⟩ = Σ w·cos Λθ, so a cosine transform over half a turn gives the shares.
func linearGroup(sites []site, axis r3.Vec, tolerance float64) *Group {
	const steps = maxMomentum + 1
	y := r3.Vec{Y: 1}
	if math.Abs(axis.Y) > math.Sqrt2/2 {
		y = r3.Vec{X: 1}
	}
	g := &Group{Name: "Cinfv", Axes: rightHanded(y, axis), Oriented: true, fixed: outer(axis, axis)}
	same := unmoved(len(sites))
	for k := range steps + 1 {
		g.operations = append(g.operations, operation{turn(axis, math.Pi*float64(k)/steps), same, false})
	}
	const vertical, inverted = steps + 1, steps + 2
	g.operations = append(g.operations, operation{mirror(g.Axes[0]), same, true})
	image, centred := match(sites, inversion, tolerance)
	if centred {
		g.Name, g.fixed, g.operations = "Dinfh", rotation{}, append(g.operations, operation{inversion, image, true})
	}
	g.label = func(e []float64) Label {
		for lambda, name := range [maxMomentum + 1]string{"Sigma", "Pi", "Delta", "Phi", "Gamma", "H", "I", "K", "L"} {
			dimension, share := min(lambda+1, 2), (e[0]+e[steps]*math.Cos(math.Pi*float64(lambda)))/2
			for k := 1; k < steps; k++ {
				share += e[k] * math.Cos(math.Pi*float64(k*lambda)/steps)
			}
			pure := share*float64(dimension)/steps >= purity
			if centred {
				parity, ok := definite(e[inverted], "_g", "_u")
				name, pure = name+parity, pure && ok
			}
			if lambda == 0 {
				reflection, ok := definite(e[vertical], "+", "-")
				name, pure = name+reflection, pure && ok
			}
			if pure {
				return Label{name, dimension}
			}
		}
		return Label{}
	}
	return g
}

// atomGroup returns the group of the sphere. Averaged over the six fivefold axes of an icosahedron,
//
//	⟨C(θ)⟩ = 1 − ⟨L²⟩·θ²/6 + (3⟨L⁴⟩ − ⟨L²⟩)·θ⁴/360 − …
//
// so two small angles give the mean of L², and its spread, which tells whether L is definite.
func atomGroup(atoms int) *Group {
	// At this angle the next term and rounding both leave L⁴ good to a part in a thousand.
	const angle = 0.01
	same := unmoved(atoms)
	g := &Group{Name: "Kh", Axes: identity, operations: []operation{{identity, same, false}, {inversion, same, true}}}
	var axes []r3.Vec
	for _, s := range []float64{1, -1} {
		axes = append(axes, r3.Vec{Y: s, Z: math.Phi}, r3.Vec{X: s, Y: math.Phi}, r3.Vec{Z: s, X: math.Phi})
	}
	for _, axis := range axes {
		g.operations = append(g.operations, operation{turn(axis, angle), same, false}, operation{turn(axis, 2*angle), same, false})
	}
	// Only large turns show a ground state that is not spherical.
	g.operations = append(g.operations, operation{turn(axes[0], 1), same, false}, operation{turn(axes[1], 1), same, false})
	g.label = func(e []float64) Label {
		var once, twice float64 // 1 − ⟨C⟩
		for k := range axes {
			once += (e[0] - e[2+2*k]) / float64(len(axes))
			twice += (e[0] - e[3+2*k]) / float64(len(axes))
		}
		square := (16*once - twice) / (2 * angle * angle)
		fourth := (30*(4*once-twice)/math.Pow(angle, 4) + square) / 3
		l := math.Round(math.Sqrt(math.Abs(square)+0.25) - 0.5)
		exact, step := l*(l+1), 2*max(l, 1) // step is the distance to the nearest other L(L+1)
		parity, ok := definite(e[1], "_g", "_u")
		if !ok || !(l <= maxMomentum) || fourth-2*exact*square+exact*exact > (1-purity)*step*step {
			return Label{}
		}
		return Label{string("SPDFGHIKL"[int(l)]) + parity, 2*int(l) + 1}
	}
	return g
}
