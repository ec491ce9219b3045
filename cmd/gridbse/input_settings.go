package main

import (
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"gridbse/bse"
	"gridbse/internal/fault"
	"gridbse/internal/input/suggest"
	"gridbse/pipeline"
)

// underlay applies the settings that the input itself carries, the weakest of all.
func (in *input) underlay(flags *pflag.FlagSet, o *pipeline.Options) error {
	switch {
	case in.recorded != nil:
		return underlayRecorded(flags, o, *in.recorded)
	case in.Job != nil:
		settings, err := in.jobSettings()
		if err != nil {
			return err
		}
		return underlay(flags, settings)
	}
	return nil
}

// underlayRecorded leaves out those of a result's settings that the flags have made senseless.
func underlayRecorded(flags *pflag.FlagSet, o *pipeline.Options, recorded pipeline.Options) error {
	if !slices.ContainsFunc([]string{"basis", "cartesian", "spherical", "uncontract"}, flags.Changed) {
		o.Shells = recorded.Shells
	}
	if flags.Changed("model") && o.Model != bse.GWBSE {
		recorded.Screening = ""
	}
	if flags.Changed("model") && o.Model == bse.SpinFree {
		recorded.Spin = ""
	}
	if o.Spin == bse.Triplet {
		recorded.Polarizability = false
	} else {
		o.Spectrum = recorded.Spectrum
	}
	return underlay(flags, optionSettings(recorded))
}

// jobSettings takes only keywords that decide the numbers, so that an input cannot name a file to write.
func (in *input) jobSettings() ([]setting, error) {
	allowed := pflag.NewFlagSet("", pflag.ContinueOnError)
	addCalculationFlags(allowed, new(pipeline.Options))
	var settings []setting
	if in.Job.Basis != "" {
		settings = append(settings, setting{"basis", []string{in.Job.Basis}, in.source + ": model.basis"})
	}
	if in.Job.Method != "" && !in.asksForGroundState() {
		settings = append(settings, setting{"model", []string{in.Job.Method}, in.source + ": model.method"})
	}
	for _, key := range slices.Sorted(maps.Keys(in.Job.Keywords)) {
		if allowed.Lookup(flagName(key)) == nil {
			return nil, fault.Input("%s: unknown keyword %q; the nearest is %q", in.source, key, suggest.Nearest(flagName(key), flagNames(allowed)))
		}
		settings = append(settings, setting{flagName(key), []string{in.Job.Keywords[key]}, in.source + ": keywords." + key})
	}
	return settings, nil
}

// asksForGroundState reports whether the input is a job whose method is Hartree-Fock.
func (in *input) asksForGroundState() bool {
	return in.Job != nil && slices.Contains([]string{"hf", "rhf", "scf"}, strings.ToLower(in.Job.Method))
}
