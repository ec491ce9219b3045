package batch

import (
	"os"
	"testing"

	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// rewrite changes a JSON file of a batch.
func rewrite[T any](t *testing.T, path string, change func(*T)) {
	t.Helper()
	var value T
	must.Succeed(t, readJSON(path, &value))
	change(&value)
	must.Succeed(t, writeJSON(path, value))
}

func TestWhichFrozenCoresAreAChange(t *testing.T) {
	t.Chdir(t.TempDir())
	r := cheap("lithium_hydride")
	r.Options.FrozenCore = true
	_, all := runHere(t, r)
	expect(t, "frozen", []int{all[0].Result.Settings.Frozen}, 1)
	must.Succeed(t, os.Rename("out", "kept"))

	for name, c := range map[string]struct {
		released bool
		frozen   int
		energy   float64
		want     State
	}{
		"lowered by its run":        {false, 0, -1.5, Done},
		"an old, deep core":         {true, 1, -2.4, Done},
		"an old count":              {true, 2, -2.4, Waiting},
		"an old core among valence": {true, 1, -1.5, Waiting},
	} {
		for _, cleared := range []bool{false, true} {
			at := layout(t.TempDir())
			must.Succeed(t, os.CopyFS(string(at), os.DirFS("kept")))
			rewrite(t, at.result(all[0].Name), func(r *pipeline.Result) {
				r.Settings.Frozen, r.HF.OrbitalEnergies[0], r.HF.OrbitalEnergies[1] = c.frozen, c.energy, c.energy
				if c.released {
					r.Method = pipeline.Method{}
				}
			})
			if cleared {
				must.Succeed(t, os.RemoveAll(at.work("")))
			} else if c.released {
				rewrite(t, at.task(all[0].Name), func(t *task) { t.Format, t.Settings.Frozen = 1, c.frozen })
			}
			f := must.Get(Prepare(t.Context(), string(at), r))(t)
			expect(t, name, statesOf(must.Get(f.Status(t.Context()))(t)), c.want)
			f.Close()
		}
	}
}

// Neon's 2s lies between sodium's 2s and 2p.
func TestAJobChecksItsFrozenCore(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "pair.xyz", "2\ncharge=1\nNa 0 0 0\nNe 0 0 2.5\n")
	r := cheap("pair.xyz")
	r.Bases, r.Options.FrozenCore, r.Options.States = []string{"6-31g"}, true, 1
	_, all := runHere(t, r)
	expect(t, "frozen of six core orbitals", []int{all[0].Result.Settings.Frozen}, 3)
}
