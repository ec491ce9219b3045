package main

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"gridbse/cmd/gridbse/internal/measured"
	"gridbse/internal/fault"
	"gridbse/internal/input/flagvalue"
	"gridbse/internal/input/textfile"
	"gridbse/pipeline"
)

// measuredInput is the spectrum that --spectrum and --report lay under the computed one. It writes no file itself.
type measuredInput struct {
	flagvalue.Value // of --measured, through which the other outputs find it
	path            string
	unit            measured.Unit
	flags           *pflag.FlagSet
	// spectrum is nil until files has read it.
	spectrum *measured.Spectrum
}

// measuredOf returns a command's measured spectrum. It is empty for a command without the flag.
func measuredOf(flags *pflag.FlagSet) *measuredInput {
	if flag := flags.Lookup("measured"); flag != nil {
		return flag.Value.(*measuredInput)
	}
	return new(measuredInput)
}

func (m *measuredInput) addFlags(flags *pflag.FlagSet) {
	m.flags, m.Value = flags, flagvalue.File(&m.path)
	flags.Var(m, "measured", "lay a measured spectrum, two columns in nm or eV, under that of --spectrum and --report")
	flags.Var(flagvalue.Choice(&m.unit, measured.Nanometres, measured.Electronvolts, measured.Wavenumbers), "measured-unit", "of its first column (default: from the header or the range)")
}

func (m *measuredInput) files(in *input, options *pipeline.Options) ([]outputFile, error) {
	if m.path == "" {
		return nil, nil
	}
	if !m.isDrawn() || options.GroundStateOnly {
		return nil, fault.Input("--measured has no plot to go in; add --report FILE, or --spectrum with a .svg or .png file, to a run with excited states")
	}
	file, err := textfile.Open(m.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if m.spectrum, err = measured.Read(file, m.path, m.unit); err != nil {
		return nil, err
	}
	in.Warnings = append(in.Warnings, m.spectrum.Warnings...)
	if o, points := options.Spectrum, m.spectrum.Points; o != nil && o.HighEV > 0 {
		if m.spectrum = m.spectrum.Within(o.LowEV, o.HighEV); m.spectrum == nil {
			return nil, fault.Input("%s runs from %.2f to %.2f eV and shows nothing between %g and %g; widen --spectrum-range, or check --measured-unit",
				m.path, points[0].EV, points[len(points)-1].EV, o.LowEV, o.HighEV)
		}
	}
	return nil, nil
}

func (m *measuredInput) isDrawn() bool {
	paths := splitSpectrumPaths(m.flags.Lookup("spectrum").Value.(pflag.SliceValue).GetSlice())
	return m.flags.Lookup("report").Value.String() != "" ||
		slices.ContainsFunc(paths, func(path string) bool { return path != "-" && !strings.HasSuffix(strings.ToLower(path), ".csv") })
}
