package validate

import "gridbse/internal/physics/units"

// published is what Benner, Khoromskaia and Khoromskij (arXiv:1505.02696) report on one molecule.
type published struct {
	molecule            string // a name in package molecules
	occupied, functions int
	order               int       // of F₁; 0 if not given
	omega1              float64   // hartree; 0 if not given
	rows                []row     // with m₀ = 30
	byM0                []float64 // |γ₁ − ω₁| in hartree, for each of basisSizes
	tda                 float64   // |μ₁ − ω₁| in hartree
	// known says why a line, named by its quantity, is expected to differ.
	known map[string]cause
}

// row is one truncation. A value that the paper does not give is 0.
type row struct {
	eps           float64
	keep          bool    // W̄ is left whole
	ranks         [3]int  // of V, W̄ and W̃
	gamma, lambda float64 // |γ₁ − ω₁| and |λ₁ − ω₁| in hartree
	norm          float64 // ‖F₁ − F₀‖
	rough         bool    // gamma is given only as an order of magnitude
}

// cause explains a difference from the paper.
type cause string

const (
	misprint   cause = "It looks like a misprint in the paper."
	geometry   cause = "The paper gives no geometry, and this value depends on it."
	otherBasis cause = "The paper made this example in another basis, which it calls cc-pDVZ-48 and does not define."
	repeated   cause = "The paper gives water one value for both eps 0.4 and 0.2, though its ranks differ."
	slower     cause = "The paper's error for water falls more slowly with m0 than ours. The cause is not known."
	tdaError   cause = "The paper's TDA errors are of the size of ours, but do not match molecule by molecule. The cause is not known."
	unknown    cause = "The cause is not known."
)

const (
	// basisSizeEps is the truncation for the errors against m₀. The paper does not state it, but
	// that table's column for m₀ = 30 is the column for ε = 0.2 of its table of errors against ε.
	basisSizeEps = 0.2
	// gw100 is the ionisation energy of water in eV from G0W0@HF in def2-TZVPP, in the GW100 data.
	gw100 = 12.815
)

func basisSizes() []int { return []int{5, 10, 20, 30, 40, 50} }

// waterEnergies returns the five lowest roots of water in eV.
func waterEnergies() []float64 { return []float64{8.7, 10.7, 11.1, 12.8, 14.5} }

func paper() []published {
	const eV = 1 / units.EVPerHartree
	return []published{{
		molecule: "water", occupied: 5, functions: 41, order: 360, tda: 0.0031,
		byM0: []float64{0.025, 0.025, 0.14, 0.01, 0.01, 0.005},
		rows: []row{
			{eps: 0.4, ranks: [3]int{6, 9, 6}, gamma: 1e-2, lambda: 0.35, norm: 1.17},
			{eps: 0.2, ranks: [3]int{13, 13, 10}, gamma: 1e-2, lambda: 0.35, norm: 1.17},
			{eps: 0.1, ranks: [3]int{25, 72, 36}, gamma: 8e-3, lambda: 0.31, norm: 0.8},
			{eps: 0.01, ranks: [3]int{60, 180, 92}, gamma: 8e-6, lambda: 4.4e-4, norm: 0.02},
			{eps: 0.6, keep: true, ranks: [3]int{4, 0, 5}, gamma: 0.11 * eV},
			{eps: 0.1, keep: true, ranks: [3]int{28, 0, 30}, gamma: 0.025 * eV},
		},
		known: map[string]cause{
			"omega3 (eV)": geometry, "omega4 (eV)": geometry, "omega5 (eV)": geometry,
			"eps 0.4: error of gamma1": slower, "eps 0.2: error of gamma1": slower, "eps 0.4: norm of F1 - F0": repeated,
			"eps 0.6, W-bar kept: error of gamma1": otherBasis, "eps 0.1, W-bar kept: error of gamma1": otherBasis,
			"eps 0.1, W-bar kept: rank of W-tilde": otherBasis,
			"m0 20: error of gamma1":               misprint, "m0 30: error of gamma1": slower,
			"m0 40: error of gamma1": slower, "m0 50: error of gamma1": slower,
		},
	}, {
		molecule: "hydrogen_peroxide", occupied: 9, functions: 68, tda: 0.0051,
	}, {
		molecule: "hydrazine", occupied: 9, functions: 82, order: 1430, tda: 0.0022,
		byM0: []float64{0.02, 0.02, 0.015, 0.015, 0.015, 0.005},
		rows: []row{
			{eps: 0.4, ranks: [3]int{11, 17, 11}, gamma: 1.4e-2, lambda: 0.25, norm: 1.8},
			{eps: 0.2, ranks: [3]int{26, 25, 15}, gamma: 1.5e-2, lambda: 0.25, norm: 1.0},
			{eps: 0.1, ranks: [3]int{49, 144, 54}, gamma: 1e-2, lambda: 0.25, norm: 0.6},
			{eps: 0.01, ranks: [3]int{117, 657, 196}, gamma: 6e-6, lambda: 2.8e-4, norm: 0.014},
		},
		known: map[string]cause{"order of F1": misprint, "eps 0.01: error of lambda1": unknown, "m0 50: error of gamma1": unknown},
	}, {
		molecule: "ethanol", occupied: 13, functions: 123, order: 2860, tda: 0.0024,
		rows: []row{
			{eps: 0.4, ranks: [3]int{16, 17, 14}, gamma: 3e-2, lambda: 0.29, norm: 3.0},
			{eps: 0.2, ranks: [3]int{39, 29, 20}, gamma: 3e-2, lambda: 0.29, norm: 1.5},
			{eps: 0.1, ranks: [3]int{71, 105, 74}, gamma: 1.5e-2, lambda: 0.27, norm: 0.7},
			{eps: 0.01, ranks: [3]int{171, 1430, 296}, gamma: 6e-6, lambda: 3e-4, norm: 0.014},
		},
		known: map[string]cause{"eps 0.01: error of gamma1": unknown},
	}, {
		molecule: "glycine", occupied: 20, functions: 170, order: 6000, omega1: 0.2432, tda: 0.0017,
		rows: []row{
			{eps: 0.2, ranks: [3]int{54, 50, 50}, gamma: 0.027},
			{eps: 0.1, ranks: [3]int{100, 215, 129}, gamma: 0.014},
			{eps: 0.01, gamma: 1e-6, rough: true},
		},
		known: map[string]cause{"omega1": geometry, "eps 0.2: rank of W-tilde": unknown},
	}}
}
