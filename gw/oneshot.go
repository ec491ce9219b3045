package gw

import "context"

// oneShot drives G0W0, and returns each channel's quasiparticles. G and W both take the start's energies.
func (j *job) oneShot(ctx context.Context) ([]*Result, modes, error) {
	const screened, summed = 0.4, 0.95 // the shares of the work that are done by then
	static, err := j.staticEnergies(ctx)
	if err != nil {
		return nil, modes{}, err
	}
	active := j.start.Active(j.Frozen)
	for s := range static {
		static[s] = static[s][j.Frozen:]
	}
	m, err := j.screen(ctx, active, j.allowance(), func(done float64) { j.report(screened * done) })
	if err != nil {
		return nil, m, err
	}
	sums, err := j.dynamicSelfEnergy(ctx, active, m, static, func(done float64) { j.report(screened + (summed-screened)*done) })
	if err != nil {
		return nil, m, err
	}
	results := make([]*Result, len(active))
	for s, c := range active {
		if results[s], err = quasiparticles(ctx, c, static[s], sums[s], m.resolved(c), j.vectors.Tolerance); err != nil {
			return nil, m, err
		}
		spin := ""
		if len(active) > 1 {
			spin = [...]string{"α ", "β "}[s]
		}
		results[s].Warnings = results[s].doubts(c.Occupied, j.Frozen, spin)
	}
	return results, m, nil
}
