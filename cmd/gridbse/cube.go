package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/pflag"

	"gridbse/cmd/gridbse/internal/interchange"
	"gridbse/internal/fault"
	"gridbse/internal/input/flagvalue"
	"gridbse/pipeline"
)

const (
	// cubeTolerance is how far from 1 a cube's integral may be without a warning.
	cubeTolerance = 0.005
	// cubeReserve is the bytes of --max-memory that the program and the result keep.
	cubeReserve     = 56 << 20
	leastCubePoints = 1000
)

var cubeParts = [2]string{"hole", "electron"}

type cubeOutput struct {
	states  []int
	prefix  string
	options interchange.CubeOptions
}

func (c *cubeOutput) addFlags(flags *pflag.FlagSet) {
	flags.IntSliceVar(&c.states, "cube", nil, "write the hole and electron densities of a `STATE`, or of several as in 1,3, as cube files")
	flags.Var(flagvalue.Parsed(&c.prefix, "PATH", func(text string) (string, error) { return text, nil }), "cube-prefix", "cubes are PATH.state1.hole.cube and so on (default: the geometry's name)")
	flags.Var(flagvalue.Positive(&c.options.Spacing), "cube-spacing", "distance between a cube's points in bohr (default 0.2, or more in a large box)")
	flags.BoolVar(&c.options.Orbitals, "cube-orbitals", false, "cubes hold the leading natural transition orbitals, with signs, not the densities")
}

func (c *cubeOutput) check(options *pipeline.Options) error {
	switch spacing := c.options.Spacing; {
	case slices.Min(c.states) < 1:
		return fault.Input("there is no state %d; --cube counts from 1", slices.Min(c.states))
	case options.Window == nil && slices.Max(c.states) > options.States:
		return fault.Input("--cube %d is past the %d states to be computed; give --states %[1]d", slices.Max(c.states), options.States)
	case spacing != 0 && (spacing < 0.02 || spacing > 2):
		return fault.Input("--cube-spacing cannot be %g; give 0.02 to 2 bohr", spacing)
	}
	return nil
}

func (c *cubeOutput) files(in *input, options *pipeline.Options) ([]outputFile, error) {
	if len(c.states) == 0 {
		return nil, nil
	}
	if err := c.check(options); err != nil {
		return nil, err
	}
	states := slices.Compact(slices.Sorted(slices.Values(c.states)))
	// All cubes are held until they are written, with room for two more while one is computed.
	points := (options.MaxMemory - cubeReserve) / 8 / int64(len(cubeParts)*len(states)+2)
	c.options.MaxPoints = int(min(max(points, leastCubePoints), math.MaxInt32))
	if err := c.options.Check(in.Molecule); err != nil {
		return nil, err
	}
	var files []outputFile
	for _, state := range states {
		files = append(files, c.stateFiles(cmp.Or(c.prefix, in.stem), state)...)
	}
	return files, nil
}

// stateFiles returns a state's two files. Preparing the first computes both.
func (c *cubeOutput) stateFiles(prefix string, state int) []outputFile {
	var cubes [2]*interchange.Cube
	var failure error
	files := make([]outputFile, len(cubeParts))
	for i, part := range cubeParts {
		files[i] = outputFile{
			flag: "cube", path: fmt.Sprintf("%s.state%d.%s.cube", prefix, state, part),
			ready: func(r *pipeline.Result) bool { return r.BSE != nil },
			write: func(w io.Writer, _ *pipeline.Result) error {
				if failure != nil {
					return failure
				}
				return cubes[i].Write(w)
			},
		}
	}
	files[0].prepare = func(ctx context.Context, r *pipeline.Result) (warnings []string) {
		if cubes, failure = interchange.StateCubes(ctx, r, state, c.options); failure != nil {
			return nil
		}
		for i, cube := range cubes {
			if math.Abs(cube.Integral-1) > cubeTolerance {
				warnings = append(warnings, fmt.Sprintf("the density in %s integrates to %.4f, not 1, as the mesh is too coarse for it; give a smaller --cube-spacing", files[i].path, cube.Integral))
			}
		}
		return warnings
	}
	return files
}
