package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"gridbse/bse"
	"gridbse/gto"
	"gridbse/pipeline"
)

// defaultOptions spells out the defaults that the help shows.
func defaultOptions() pipeline.Options {
	return pipeline.Options{
		Basis: "cc-pvdz", Accuracy: pipeline.Default,
		Model: bse.SpinFree, Screening: bse.ScreeningHF, States: 10, Solver: bse.Refined,
	}
}

func addBasisFlag(flags *pflag.FlagSet, o *pipeline.Options) {
	flags.Var(parsed(&o.Basis, "NAME|FILE", func(text string) (string, error) {
		if text == "" {
			return "", errors.New("give a name from gridbse basis list, or a file")
		}
		return text, nil
	}), "basis", "basis set; for one element add it as in cc-pvdz,O=aug-cc-pvdz")
}

// addGeometryFlags adds the flags that say how to read every frame of a file.
func addGeometryFlags(flags *pflag.FlagSet, o *gto.ReadOptions) {
	flags.Var(optionalInteger(&o.Charge), "charge", "total charge (default: charge= in the comment line, else 0)")
	flags.Var(choice(&o.Units, gto.Angstrom, gto.Bohr), "units", "unit of the coordinates (default angstrom)")
}

// addCalculationFlags adds the flags that decide the numbers, but for --basis.
func addCalculationFlags(flags *pflag.FlagSet, o *pipeline.Options) {
	flags.BoolVar(&o.Cartesian, "cartesian", o.Cartesian, "Cartesian functions (default: the set's own convention)")
	flags.BoolVar(&o.Spherical, "spherical", o.Spherical, "spherical functions")
	flags.BoolVar(&o.Uncontract, "uncontract", o.Uncontract, "make each primitive Gaussian a function of its own")
	flags.Var(choice(&o.Accuracy, pipeline.Fast, pipeline.Default, pipeline.Tight), "accuracy", "excitations to 5, 0.2 or 0.005 meV")
	flags.Var(counting(&o.Grid), "grid", "grid points on the longest axis (default: from --accuracy)")
	flags.Var(positive(&o.CholeskyTolerance), "cholesky-tol", "largest error of a two-electron integral (default: from --accuracy)")
	if o.GroundStateOnly {
		return
	}
	flags.Var(choice(&o.Model, bse.SpinFree, bse.HFBSE, bse.GWBSE, bse.TDHF), "model", "gw-bse comes nearest to experiment")
	flags.Var(choice(&o.Spin, bse.Singlet, bse.Triplet), "spin", "not with spin-free (default singlet)")
	flags.BoolVar(&o.TDA, "tda", o.TDA, "Tamm-Dancoff approximation; with tdhf this is CIS")
	flags.Var(choice(&o.Screening, bse.ScreeningHF, bse.ScreeningQP), "screening", "energies inside the static W of gw-bse")
	flags.Var(frozen(o), "frozen", "lowest orbitals left out after Hartree-Fock")
	flags.Var(counting(&o.States), "states", "number of lowest roots")
	flags.Var(choice(&o.Solver, bse.Refined, bse.Reduced, bse.Dense), "solver", "reduced is the paper's method; refined goes on to convergence")
	flags.Var(positive(&o.Eps), "eps", "truncation of the reduced basis (default 0.1 for reduced)")
	flags.Var(counting(&o.M0), "m0", "size of the reduced basis (default 30 for reduced)")
	flags.Var(choice(&o.WBar, bse.WBarTruncate, bse.WBarKeep, bse.WBarBlock), "wbar", "W-bar in the auxiliary problem (default keep for reduced)")
	flags.Var(interval(&o.Window), "window", "every root in an interval, in eV, in place of the lowest ones")
	flags.BoolVar(&o.Polarizability, "polarizability", o.Polarizability, "also compute the static polarisability")
}

// interval takes two energies in eV, and leaves *p nil until it is given.
func interval(p **pipeline.Window) value {
	get := func() string {
		if *p == nil {
			return ""
		}
		return fmt.Sprint((*p).LowEV, ":", (*p).HighEV)
	}
	return value{"LOW:HIGH", get, func(text string) error {
		low, high, _ := strings.Cut(text, ":")
		a, errLow := strconv.ParseFloat(low, 64)
		b, errHigh := strconv.ParseFloat(high, 64)
		if errLow != nil || errHigh != nil {
			return errors.New("give two energies in eV, such as 8:12")
		}
		*p = &pipeline.Window{LowEV: a, HighEV: b}
		return nil
	}}
}

func frozen(o *pipeline.Options) value {
	get := func() string {
		if o.FrozenCore {
			return "core"
		}
		return strconv.Itoa(o.Frozen)
	}
	return value{"N|core", get, func(text string) (err error) {
		if o.FrozenCore = strings.EqualFold(text, "core"); o.FrozenCore {
			return nil
		}
		if o.Frozen, err = strconv.Atoi(text); err != nil || o.Frozen < 0 {
			return errors.New("give a number of orbitals, or core")
		}
		return nil
	}}
}

// optionSettings returns the flags that turn the default options into o.
func optionSettings(o pipeline.Options) []setting {
	bound := defaultOptions()
	bound.GroundStateOnly = o.GroundStateOnly
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SortFlags = false
	addBasisFlag(flags, &bound)
	addCalculationFlags(flags, &bound)
	if bound = o; o.Spin == bse.Singlet {
		bound.Spin = ""
	}
	var settings []setting
	flags.VisitAll(func(f *pflag.Flag) {
		if text := f.Value.String(); text != "" && text != f.DefValue {
			settings = append(settings, setting{f.Name, []string{text}, "the setting " + f.Name})
		}
	})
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
