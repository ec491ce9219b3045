// Package pipeline takes a molecule to its excitation energies in one call. It
// orders the stages, plans their memory and keeps checkpoints. Any number of
// runs may go on at once; each uses the threads that GOMAXPROCS allows.
package pipeline

import (
	"context"
	"sync"
	"time"

	"gridbse/bse"
	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gto"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/storage/checkpoint"
)

// The classes of error, for errors.Is. Any other is a fault of the system, or the context's.
var (
	// ErrInput is bad input, or input past a stated limit.
	ErrInput = fault.ErrInput
	// ErrNumerical is a failure to converge, or an unstable reference.
	ErrNumerical = fault.ErrNumerical
)

// Run computes what the options ask for. Once the work has begun the result is
// not nil, even with an error: it holds the stages that finished.
func Run(ctx context.Context, mol gto.Molecule, options Options) (*Result, error) {
	start := time.Now()
	j, err := newJob(mol, options)
	if err != nil {
		return nil, err
	}
	if _, err := j.plan(); err != nil {
		return nil, err
	}
	r := &run{job: j, result: &Result{
		Schema: Schema, Program: Program{module, Version(), par.Workers()},
		Geometry: NewGeometry(mol), Settings: j.settings(), Basis: j.basisInfo(), Warnings: []string{},
	}}
	if err := r.openCheckpoint(ctx); err != nil {
		return nil, err
	}
	r.warn(j.warnings()...)
	if err = r.stages(ctx); err != nil {
		r.result.Error = err.Error()
	}
	r.result.Seconds.Total = time.Since(start).Seconds()
	return r.result, err
}

// run is a job under way.
type run struct {
	*job
	result *Result

	// What the stages hand on, beside the result. Each is dropped after its last use.
	oneElectron *grid.OneElectron
	vectors     *cholesky.Vectors
	operator    *bse.Operator

	file      *checkpoint.File // nil without a checkpoint
	reporting sync.Mutex
	history   []Step // of the current stage
}

// step is a stage that a checkpoint can hold.
type step struct {
	stage   Stage
	compute func(context.Context) (*product, error)
	// adopt checks a product's shapes, whether computed or loaded, and takes it into the run.
	adopt func(*product) bool
}

func (r *run) stages(ctx context.Context) error {
	steps := []step{{StageIntegrals, r.computeIntegrals, r.adoptIntegrals}, {StageHF, r.computeHF, r.adoptHF}}
	if !r.options.GroundStateOnly {
		if r.options.Model == bse.GWBSE {
			steps = append(steps, step{StageGW, r.computeGW, r.adoptGW})
		}
		steps = append(steps, step{StageBSE, r.computeBSE, r.adoptBSE})
	}
	for _, s := range steps {
		if err := r.take(ctx, s); err != nil {
			return err
		}
	}
	warnings, err := r.result.describe(ctx)
	if err != nil {
		return err
	}
	r.warn(warnings...)
	if !r.options.wantsResponse() {
		return nil
	}
	return r.timed(ctx, StageSpectrum, func() error { return r.computeResponse(ctx) })
}

// take reuses a stage from the checkpoint, or computes and saves it.
func (r *run) take(ctx context.Context, s step) error {
	if p := r.load(ctx, s); p != nil {
		r.result.Reused = append(r.result.Reused, s.stage)
		r.report(Event{Kind: Reused, Stage: s.stage})
		r.warn(p.Warnings...)
		return nil
	}
	var p *product
	err := r.timed(ctx, s.stage, func() (err error) {
		if p, err = s.compute(ctx); err != nil {
			return err
		}
		return p.finite(s.stage)
	})
	if err != nil {
		return err
	}
	if !s.adopt(p) {
		panic("pipeline: the " + s.stage + " stage returned arrays of the wrong shape")
	}
	r.warn(p.Warnings...)
	r.save(ctx, s.stage, p)
	return nil
}

func (r *run) timed(ctx context.Context, stage Stage, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	r.history = nil
	r.report(Event{Kind: Started, Stage: stage})
	start := time.Now()
	err := work()
	*r.result.Seconds.of(stage) = time.Since(start).Seconds()
	r.report(Event{Kind: Finished, Stage: stage})
	return err
}

// report may be called from any of a stage's threads.
func (r *run) report(e Event) {
	r.reporting.Lock()
	defer r.reporting.Unlock()
	if e.Step.Iteration > 0 {
		r.history = append(r.history, e.Step)
	}
	if r.options.Progress != nil {
		r.options.Progress(e)
	}
}

func (r *run) fraction(stage Stage) func(float64) {
	return func(done float64) { r.report(Event{Kind: Advanced, Stage: stage, Done: done}) }
}

func (r *run) warn(warnings ...string) {
	for _, w := range warnings {
		r.result.Warnings = append(r.result.Warnings, w)
		r.report(Event{Kind: Warned, Warning: w})
	}
}
