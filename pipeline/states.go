package pipeline

import (
	"errors"

	"gridbse/bse"
	"gridbse/internal/physics/units"
	"gridbse/matrix"
)

// BSE holds the excited states.
type BSE struct {
	Model  bse.Model  `json:"model"`
	Spin   bse.Spin   `json:"spin,omitempty"`
	Solver bse.Solver `json:"solver"`
	TDA    bool       `json:"tda"`
	// Completeness is the kind of check that no root is missing.
	Completeness bse.Completeness `json:"completeness"`
	// ExcitonBindingEnergy is the quasiparticle gap less the lowest root. Only gw-bse has it.
	ExcitonBindingEnergy *float64      `json:"exciton_binding_energy,omitempty"`
	States               []State       `json:"states"`
	Reduced              *ReducedBasis `json:"reduced,omitempty"`
	History              []Step        `json:"history,omitempty"`
}

// State is one excited state.
type State struct {
	Energy             float64      `json:"energy"`
	EnergyEV           float64      `json:"energy_ev"`
	OscillatorStrength float64      `json:"oscillator_strength"`
	TransitionDipole   [3]float64   `json:"transition_dipole"`
	Residual           float64      `json:"residual"`
	Transitions        []Transition `json:"transitions"`
	// X and Y are the amplitudes, as in bse.State.
	X matrix.Dense `json:"-"`
	Y matrix.Dense `json:"-"`
}

// Transition is a leading pair of orbitals, counted from 1 with the frozen ones.
type Transition struct {
	From   int     `json:"from"`
	To     int     `json:"to"`
	Weight float64 `json:"weight"`
}

// ReducedBasis is bse.ReducedBasis in its JSON form.
type ReducedBasis struct {
	Ranks  Ranks     `json:"ranks"`
	Block  int       `json:"block,omitempty"`
	Lambda []float64 `json:"lambda"`
	Gamma  []float64 `json:"gamma"`
}

// Ranks is bse.Ranks in its JSON form.
type Ranks struct {
	V      int `json:"v"`
	WBar   int `json:"w_bar"`
	WTilde int `json:"w_tilde"`
}

// NaturalOrbitals returns the natural transition orbitals of r.BSE.States[state].
// It needs a result from Run: JSON holds neither orbitals nor amplitudes.
func (r *Result) NaturalOrbitals(state int) (bse.NaturalOrbitals, error) {
	s := r.BSE.States[state]
	if s.X.Rows == 0 {
		return bse.NaturalOrbitals{}, errors.New("a result read from JSON holds no amplitudes")
	}
	return bse.State{X: s.X, Y: s.Y}.NaturalOrbitals(r.HF.Orbitals)
}

func newBSE(roots *bse.Result) *BSE {
	b := &BSE{Model: roots.Model, Spin: roots.Spin, Solver: roots.Solver, TDA: roots.TDA, Completeness: roots.Completeness, States: []State{}}
	for _, s := range roots.States {
		state := State{
			Energy: s.Energy, EnergyEV: s.Energy * units.EVPerHartree, OscillatorStrength: s.Strength,
			TransitionDipole: s.Dipole, Residual: s.Residual,
		}
		for _, t := range s.Transitions {
			state.Transitions = append(state.Transitions, Transition(t))
		}
		b.States = append(b.States, state)
	}
	if r := roots.Reduced; r != nil {
		b.Reduced = &ReducedBasis{Ranks(r.Ranks), r.Block, r.Lambda, r.Gamma}
	}
	return b
}
