package pipeline

import (
	"runtime"

	"gridbse/bse"
	"gridbse/cholesky"
	"gridbse/gto"
	"gridbse/gw"
	"gridbse/hf"
	"gridbse/internal/arith/par"
	"gridbse/internal/arith/simd"
	"gridbse/internal/solver/absorption"
)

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
	return j.plan()
}

func (j *job) plan() (*Estimate, error) {
	e, err := j.estimate()
	if err != nil || e.PeakBytes <= e.Limit {
		return e, err
	}
	return e, j.refusal(e.PeakBytes)
}

// setUpSeconds is what even the smallest molecule takes.
const setUpSeconds = 0.1

// threadRate returns the operations a second that one thread sustains over a stage.
func threadRate() float64 {
	switch simd.Best() {
	case simd.Go:
		return 4e9
	case simd.AVX512:
		return 35e9
	}
	return 22e9
}

func (j *job) estimate() (*Estimate, error) {
	o, n, occupied := j.options, j.functions(), j.occupied()
	factor := cholesky.Estimate(j.grid, o.choleskyTolerance())
	e := &Estimate{
		Settings: j.settings(), Basis: j.basisInfo(), Grid: j.gridInfo(), Cholesky: Cholesky{factor.Rank, o.choleskyTolerance()},
		Occupied: occupied, Virtual: n - occupied, Limit: o.MaxMemory, Threads: par.Workers(),
		Warnings: append([]string{}, j.warnings()...), BasisFiles: j.basis.Files,
	}
	rate := threadRate() * float64(min(e.Threads, runtime.NumCPU()))
	add := func(stage Stage, liveBytes int64, flops float64) {
		s := StageEstimate{stage, j.processBytes(liveBytes), flops / rate}
		e.Stages, e.PeakBytes, e.Seconds = append(e.Stages, s), max(e.PeakBytes, s.PeakBytes), e.Seconds+s.Seconds
	}
	add(StageIntegrals, j.heldBytes(0, 0)+factor.PeakBytes, factor.Flops+setUpSeconds*rate)
	held, budget := j.heldBytes(factor.Rank, factor.Pairs), j.budget(factor.Rank, factor.Pairs)
	ground := hf.Estimate(n, occupied, factor.Rank)
	add(StageHF, held+ground.PeakBytes, ground.Flops)
	if o.GroundStateOnly {
		return e, nil
	}

	options := o.forBSE()
	options.MaxMemory = budget
	roots, err := bse.Estimate(bse.Sizes{Functions: n, Occupied: occupied, Rank: factor.Rank, Pairs: factor.Pairs}, options)
	if err != nil {
		return nil, err
	}
	if o.Model == bse.GWBSE {
		size := gw.Estimate(n, occupied, factor.Rank, gw.Options{Frozen: o.Frozen, MaxMemory: budget})
		add(StageGW, held+size.PeakBytes, size.Flops)
	}
	add(StageBSE, held+roots.PeakBytes, roots.Flops)
	if o.wantsResponse() {
		// The recurrence takes what helps it and the budget allows, in the place of the integrals.
		const effort = 3
		vectors := absorption.Bytes((occupied-o.Frozen)*e.Virtual, o.TDA, budget-roots.PeakBytes)
		add(StageSpectrum, max(held, vectors)+roots.PeakBytes, effort*roots.Flops)
	}
	return e, nil
}
