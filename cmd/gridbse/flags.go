package main

import (
	"strings"

	"github.com/spf13/pflag"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/internal/input/flagvalue"
	"gridbse/pipeline"
)

// addGeometryFlags adds the flags that say how to read every frame of a file.
func addGeometryFlags(flags *pflag.FlagSet, o *gto.ReadOptions) {
	flags.Var(flagvalue.OptionalInteger(&o.Charge), "charge", "total charge (default: what the file declares, else 0)")
	flags.Var(flagvalue.Choice(&o.Units, gto.Angstrom, gto.Bohr), "units", "unit of the coordinates (default angstrom)")
}

// addCalculationFlags adds the flags that decide the numbers, but for those that the command has its own form of.
func addCalculationFlags(flags *pflag.FlagSet, o *pipeline.Options) {
	for _, f := range o.Flags() {
		if flags.Lookup(f.Name) != nil {
			continue
		}
		added := flags.VarPF(f.Value, f.Name, "", f.Usage)
		added.DefValue = f.Default
		if f.Value.Type() == "bool" {
			added.NoOptDefVal = "true"
		}
	}
}

// optionSettings returns the flags that turn the default options into o.
func optionSettings(o pipeline.Options) []setting {
	if o.Spin == bse.Singlet {
		o.Spin = ""
	}
	if o.Screening == bse.ScreeningHF {
		o.Screening = ""
	}
	var settings []setting
	for _, f := range o.Flags() {
		if text := f.Value.String(); text != "" && text != "false" && text != f.Default {
			settings = append(settings, setting{f.Name, []string{text}, "the setting " + f.Name})
		}
	}
	return settings
}

// optionArgs returns optionSettings as words of a command line, such as "--model=gw-bse".
func optionArgs(o pipeline.Options) []string {
	var args []string
	for _, s := range optionSettings(o) {
		args = append(args, strings.TrimSuffix("--"+s.name+"="+s.texts[0], "=true"))
	}
	return args
}
