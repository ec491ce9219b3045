package quest

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// The multiplicities of the database's states.
const (
	Singlet = 1 + iota
	Doublet
	Triplet
	Quartet
)

// SpinName returns the word for a multiplicity.
func SpinName(spin int) string {
	return [...]string{Singlet: "singlet", Doublet: "doublet", Triplet: "triplet", Quartet: "quartet"}[spin]
}

// Methods names the database's own results that a State holds. Those of radicals are unrestricted.
var Methods = [...]string{"CC2", "ADC(2)", "CCSD"}

// Nature is the database's mark on a state. It marks charge transfer as valence, and some states as mixed.
type Nature string

// The marks that a computed kind can be held against.
const (
	Valence Nature = "V"
	Rydberg Nature = "R"
)

// State is one excitation. Energies are in eV and in aug-cc-pVTZ; a number that the database lacks is NaN.
type State struct {
	Spin     int
	Symmetry string // in the database's axes, as B2u or Sigmau-
	Nature   Nature
	Type     string // the orbitals, as ppi for π→π*
	Best     float64
	Others   [len(Methods)]float64
	Strength float64 // of the whole level
	// Unsafe means that the best estimate is not held good to 0.05 eV. Double marks a genuine double
	// excitation, and Emission a state at the geometry of an excited state.
	Unsafe, Double, Emission bool
}

func (s State) String() string {
	return fmt.Sprintf("%s%s", [...]string{Singlet: "¹", Doublet: "²", Triplet: "³", Quartet: "⁴"}[s.Spin], s.Symmetry)
}

// entry is a state as its file has it. The keys hold signs that a struct's tags may not.
type entry map[string]json.RawMessage

func (e entry) text(key string) (text string) {
	_ = json.Unmarshal(e[key], &text) // what is absent or no text is empty
	return strings.TrimSpace(text)
}

// number returns the first of the keys' values that is a number, or else NaN.
func (e entry) number(keys ...string) float64 {
	for _, key := range keys {
		var x *float64
		if json.Unmarshal(e[key], &x) == nil && x != nil {
			return *x
		}
	}
	return math.NaN()
}

// plain strips a label of TeX's signs, so that the database's and gridbse's can be compared.
var plain = strings.NewReplacer("^", "", "_", "", "{", "", "}", "", `\`, "", " ", "", "[F]", "").Replace

func (e entry) state() (State, error) {
	label, spin := plain(e.text("State")), e.number("Spin")
	s := State{
		Symmetry: strings.TrimLeft(label, "1234"), Nature: Nature(e.text("V/R")), Type: e.text("Type"),
		Best: e.number("TBE/AVTZ"), Strength: e.number("f [LR-CC3/AVTZ]", "f [LR-CCSD/AVTZ]"),
		Unsafe: e.text("Safe ? (~50 meV)") == "N", Double: e.text("Special ?") == "GD" || e.text("Type") == "dou",
		Emission: e.text("Special ?") == "FL",
	}
	if s.Symmetry == "" || math.IsNaN(s.Best) || !(spin >= Singlet && spin <= Quartet) {
		return s, fmt.Errorf("the state %q lacks its symmetry, spin or best estimate", e.text("State"))
	}
	// Where label and field disagree on the spin, the field is right, but for the quartets of N2+.
	if s.Spin = int(spin); strings.HasPrefix(label, "4") {
		s.Spin = Quartet
	}
	for i, method := range Methods {
		s.Others[i] = e.number(method, "U-"+method)
	}
	return s, nil
}

// absent tells why the BSE at the ground state's geometry has no root for a state, or is empty if it has one.
func (s State) absent() string {
	switch {
	case s.Emission:
		return "at an excited state's geometry"
	case s.Spin == Quartet:
		return "a quartet, which needs a spin flip"
	case s.Double:
		return "a genuine double excitation"
	}
	return ""
}

// excluded tells why a state is not scored, or is empty if it is.
func (s State) excluded() string {
	if s.Unsafe && s.absent() == "" {
		return "the best estimate is unsafe"
	}
	return s.absent()
}

// degeneracy returns the number of states in a level of a molecule.
func degeneracy(label string) int {
	switch {
	case strings.HasPrefix(label, "T"):
		return 3
	case strings.HasPrefix(label, "E"), strings.HasPrefix(label, "Pi"), strings.HasPrefix(label, "Delta"), strings.HasPrefix(label, "Phi"):
		return 2
	}
	return 1
}
