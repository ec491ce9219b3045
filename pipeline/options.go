package pipeline

import (
	"gridbse/bse"
	"gridbse/gw"
)

// Accuracy is the one dial for the tolerances of all stages.
type Accuracy string

// The accuracies.
const (
	Fast    Accuracy = "fast"
	Default Accuracy = "default"
	Tight   Accuracy = "tight"
)

// Options describes a calculation. The zero value gives the ten lowest
// spin-free roots in cc-pVDZ. The fields that JSON holds decide the numbers;
// the others only decide how they are reached.
type Options struct {
	// Basis is a built-in set's name, a file, or a list such as "cc-pvdz,O=aug-cc-pvdz".
	Basis string `json:"basis"`
	// Cartesian or Spherical overrides the convention of the set.
	Cartesian  bool `json:"cartesian"`
	Spherical  bool `json:"spherical"`
	Uncontract bool `json:"uncontract"`
	// Shells, if not nil, is the basis itself, and Basis only its name. A result
	// carries it when the basis came from a file.
	Shells []Shell `json:"shells,omitempty"`

	// Multiplicity, if not zero, replaces that of the molecule.
	Multiplicity int `json:"multiplicity,omitempty"`
	// Start is the ground state: "hf" or empty, or a Kohn-Sham functional such as "pbe0".
	Start string `json:"start,omitempty"`
	// GW is the method of gw-bse; empty means G0W0.
	GW gw.Method `json:"gw,omitempty"`
	// Correlation is the kernel that gw-bse adds; empty means none.
	Correlation bse.Correlation `json:"correlation,omitempty"`

	Accuracy Accuracy `json:"accuracy"`
	// Grid is the number of points on the longest axis. Zero follows Accuracy.
	Grid int `json:"grid"`
	// CholeskyTolerance is the largest residual diagonal, in hartree. Zero follows Accuracy.
	CholeskyTolerance float64 `json:"cholesky_tol"`

	// GroundStateOnly stops after Hartree-Fock.
	GroundStateOnly bool `json:"ground_state_only"`

	// These have the meaning that they have in bse.Options.
	Model     bse.Model     `json:"model,omitempty"`
	Spin      bse.Spin      `json:"spin,omitempty"`
	TDA       bool          `json:"tda"`
	Screening bse.Screening `json:"screening,omitempty"`
	Frozen    int           `json:"frozen"`
	States    int           `json:"states,omitempty"`
	Window    *Window       `json:"window,omitempty"`
	Solver    bse.Solver    `json:"solver,omitempty"`
	Eps       float64       `json:"eps,omitempty"`
	M0        int           `json:"m0,omitempty"`
	WBar      bse.WBar      `json:"wbar,omitempty"`
	// FrozenCore replaces Frozen by the number of core orbitals.
	FrozenCore bool `json:"frozen_core"`

	// Spectrum, if not nil, asks for the absorption curve.
	Spectrum *SpectrumOptions `json:"spectrum,omitempty"`
	// Polarizability asks for the static dipole polarisability.
	Polarizability bool `json:"polarizability"`

	// Checkpoint, if not empty, is a file that keeps each finished stage, and
	// supplies those that still fit the input.
	Checkpoint string `json:"-"`
	// MaxMemory is the limit on the peak memory in bytes. Zero means AvailableMemory.
	// It counts live data: the caller sets the garbage collector's limit.
	MaxMemory int64 `json:"-"`
	// Progress, if not nil, hears of each event, one call at a time.
	Progress func(Event) `json:"-"`
}

// Window is an interval of excitation energies.
type Window struct {
	LowEV  float64 `json:"low_ev"`
	HighEV float64 `json:"high_ev"`
}

// Shell is a gto.Shell that every atom of an element carries.
type Shell struct {
	Element      string      `json:"element"`
	L            int         `json:"l"`
	Exponents    []float64   `json:"exponents"`
	Coefficients [][]float64 `json:"coefficients"`
}

// Stage names a part of the work.
type Stage string

// The stages, in their order.
const (
	StageIntegrals Stage = "integrals"
	StageHF        Stage = "hf"
	StageGW        Stage = "gw"
	StageBSE       Stage = "bse"
	StageSpectrum  Stage = "spectrum"
)

// EventKind tells what an Event reports.
type EventKind int

// The kinds of event. A stage is either Reused from the checkpoint, or Started,
// Advanced any number of times, and Finished.
const (
	Started EventKind = iota
	Advanced
	Finished
	Reused
	Warned
)

// Event reports progress.
type Event struct {
	Kind  EventKind
	Stage Stage
	// Done is the finished fraction of a stage that does not iterate.
	Done float64
	// Step is the last iteration of a stage that does.
	Step Step
	// Warning is the text that Warned adds to Result.Warnings.
	Warning string
}
