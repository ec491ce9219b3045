package main

import (
	"context"

	"github.com/spf13/pflag"

	"gridbse/bse"
	"gridbse/cmd/gridbse/internal/figure"
	"gridbse/internal/fault"
	"gridbse/pipeline"
)

type dichroismOutput struct {
	paths []string
	flags *pflag.FlagSet
}

func (d *dichroismOutput) addFlags(flags *pflag.FlagSet) {
	d.flags = flags
	flags.StringArrayVar(&d.paths, "cd", nil, "write the circular dichroism spectrum of the computed states to a `FILE`, as with --spectrum and its flags")
}

func (d *dichroismOutput) files(in *input, options *pipeline.Options) ([]outputFile, error) {
	paths := splitSpectrumPaths(d.paths)
	if len(paths) == 0 {
		return nil, nil
	}
	if options.Spin == bse.Triplet {
		return nil, fault.Input("triplet states have no circular dichroism; drop --spin triplet or --cd")
	}
	files, err := plotFiles("cd", paths, func(r *pipeline.Result) bool { return r.BSE != nil }, func(r *pipeline.Result) plotted {
		content := figure.NewDichroism(r)
		frame := newFrame(in, r, d.flags, content.Profile)
		frame.Energies = content.Energies
		content.Frame = frame
		return content
	})
	if err != nil {
		return nil, err
	}
	files[0].prepare = func(_ context.Context, r *pipeline.Result) []string {
		if r.Chiral {
			return nil
		}
		return []string{"a molecule of the point group " + r.PointGroup + " is its own mirror image, so the curve of --cd is zero"}
	}
	return files, nil
}
