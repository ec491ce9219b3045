package refdata

import "strings"

// Reduced is the reduced-basis method on one molecule, in uncontracted Cartesian cc-pVDZ.
type Reduced struct {
	Molecule  string       `json:"molecule"`   // a name in package molecules
	Size      int          `json:"size"`       // the order of the full matrix, 2·o·v
	Omega     []float64    `json:"omega"`      // its five lowest roots
	TDAOmega1 float64      `json:"tda_omega1"` // the lowest root of A
	Rows      []ReducedRow `json:"rows"`
}

// ReducedRow is one truncation, with m₀ = 30.
type ReducedRow struct {
	Eps        float64         `json:"eps"`
	KeepWBar   bool            `json:"keep_wbar"`
	Ranks      [3]int          `json:"ranks"` // of V, W̄ (0 when kept) and W̃
	Lambda1    float64         `json:"lambda1"`
	Gamma1     float64         `json:"gamma1"`
	Gamma1ByM0 map[int]float64 `json:"gamma1_by_m0"`
	TDAGamma1  float64         `json:"tda_gamma1"`
	Frobenius  float64         `json:"frobenius_F1_F0"`
	Spectral   float64         `json:"spectral_F1_F0"`
}

// LoadReduced returns the results of the reduced-basis method.
func LoadReduced() ([]Reduced, error) {
	all, err := decode[[]Reduced]("reduced_basis")
	for i := range all {
		all[i].Molecule = strings.TrimSuffix(all[i].Molecule, ".xyz")
	}
	return all, err
}
