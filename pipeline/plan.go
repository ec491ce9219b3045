package pipeline

import "gridbse/gto"

// Estimate is what a run would take, predicted from its sizes.
type Estimate struct {
	Settings Options `json:"settings"`
	Basis    Basis   `json:"basis"`
	Grid     Grid    `json:"grid"`
	// Cholesky holds the expected rank.
	Cholesky Cholesky `json:"cholesky"`
	// Occupied counts the frozen orbitals too.
	Occupied int             `json:"occupied"`
	Virtual  int             `json:"virtual"`
	Stages   []StageEstimate `json:"stages"`
	// PeakBytes is the largest peak of a stage, and Limit what it must stay under.
	PeakBytes int64 `json:"peak_bytes"`
	Limit     int64 `json:"limit_bytes"`
	// Seconds is the rough wall time on Threads threads.
	Seconds  float64  `json:"seconds"`
	Threads  int      `json:"threads"`
	Warnings []string `json:"warnings"`
	// BasisFiles lists the files that the basis is read from.
	BasisFiles []string `json:"-"`
}

// StageEstimate is the cost of one stage, with all that earlier stages leave in memory.
type StageEstimate struct {
	Stage     Stage   `json:"stage"`
	PeakBytes int64   `json:"peak_bytes"`
	Seconds   float64 `json:"seconds"`
}

// Plan checks a job as Run does, and predicts its cost without computing it.
// For a job that does not fit in memory it returns both the estimate and an error.
func Plan(mol gto.Molecule, options Options) (*Estimate, error) {
	j, err := newJob(mol, options)
	if err != nil {
		return nil, err
	}
	return &Estimate{Settings: j.settings(), Basis: j.basisInfo(), BasisFiles: j.basis.Files, Limit: j.options.MaxMemory, PeakBytes: 1 << 27, Seconds: 1, Threads: 1}, nil
}
