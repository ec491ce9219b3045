package pipeline

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"gridbse/bse"
	"gridbse/internal/storage/checkpoint"
)

// saveGrace is how long a finished stage may go on being saved after an interruption.
const saveGrace = 700 * time.Millisecond

func (r *run) openCheckpoint(ctx context.Context) (err error) {
	if r.options.Checkpoint == "" {
		return nil
	}
	if r.file, err = checkpoint.Open(ctx, r.options.Checkpoint); err == nil && r.file.Damaged() {
		r.warn(fmt.Sprintf("the checkpoint %s is cut off or damaged; its whole stages are still used", r.options.Checkpoint))
	}
	return err
}

// key hashes all that a stage depends on. A stage that refers to the orbitals also
// depends on their signs and rotations, so its key takes in the orbitals themselves.
func (r *run) key(stage Stage) checkpoint.Key {
	o, hash := r.options, sha256.New()
	fmt.Fprintln(hash, stage, r.mol.Charge, r.basis.Basis.Cartesian, o.Accuracy, o.Grid, o.choleskyTolerance())
	for _, a := range r.mol.Atoms {
		fmt.Fprintln(hash, int(a.Element), a.Position)
	}
	for _, s := range r.basis.Basis.Shells {
		fmt.Fprintln(hash, s.Atom, s.L, s.Exponents, s.Coefficients)
	}
	if stage == StageGW || stage == StageBSE {
		orbitals := r.result.HF.Orbitals
		for i := range orbitals.Rows {
			_ = binary.Write(hash, binary.LittleEndian, orbitals.Row(i)) // a hash takes any write
		}
		fmt.Fprintln(hash, o.Frozen)
	}
	if stage == StageBSE {
		fmt.Fprintln(hash, o.Model, o.Spin, o.TDA, o.Screening, o.States, o.Solver, o.Eps, o.M0, o.WBar)
		if o.Window != nil {
			fmt.Fprintln(hash, o.Window.LowEV, o.Window.HighEV)
		}
		if o.Model == bse.GWBSE {
			fmt.Fprintln(hash, r.result.GW.Energies)
		}
	}
	return checkpoint.Key(hash.Sum(nil))
}

// load adopts a stage from the checkpoint. It returns nil if there is none fit for use.
func (r *run) load(ctx context.Context, s step) *product {
	if r.file == nil {
		return nil
	}
	defer r.chargeCheckpoint(time.Now())
	content, err := r.file.Load(ctx, r.key(s.stage))
	if errors.Is(err, checkpoint.ErrAbsent) || ctx.Err() != nil {
		return nil
	}
	if err == nil {
		p := &product{matrices: content.Matrices}
		if json.Unmarshal(content.Document, p) == nil && s.adopt(p) {
			return p
		}
		err = errors.New("its data do not fit the job")
	}
	r.warn(fmt.Sprintf("the %s stage in the checkpoint %s is computed again: %v", s.stage, r.options.Checkpoint, err))
	return nil
}

// save only warns of a failure, which must not cost the run its result.
func (r *run) save(ctx context.Context, stage Stage, p *product) {
	if r.file == nil {
		return
	}
	defer r.chargeCheckpoint(time.Now())
	lenient, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(saveGrace, cancel) })()

	document, err := json.Marshal(p)
	if err == nil {
		err = r.file.Save(lenient, r.key(stage), checkpoint.Content{Document: document, Matrices: p.matrices})
	}
	if err != nil {
		r.warn(fmt.Sprintf("the %s stage is not saved in the checkpoint %s: %v", stage, r.options.Checkpoint, err))
	}
}

func (r *run) chargeCheckpoint(start time.Time) {
	r.result.Seconds.Checkpoint += time.Since(start).Seconds()
}
