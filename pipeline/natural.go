package pipeline

import (
	"errors"

	"gridbse/bse"
)

// NaturalOrbitals returns the natural transition orbitals of r.BSE.States[state].
// It needs a result from Run: JSON holds neither orbitals nor amplitudes.
func (r *Result) NaturalOrbitals(state int) (bse.NaturalOrbitals, error) {
	s := r.BSE.States[state]
	if s.X.Rows == 0 {
		return bse.NaturalOrbitals{}, errors.New("a result read from JSON holds no amplitudes")
	}
	return bse.State{X: s.X, Y: s.Y}.NaturalOrbitals(r.Channels()[0].Orbitals)
}
