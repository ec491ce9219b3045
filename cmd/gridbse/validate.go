package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"gridbse/cmd/gridbse/internal/validate"
	"gridbse/internal/fault"
	"gridbse/internal/input/flagvalue"
	"gridbse/internal/storage/atomicfile"
)

type validateCommand struct {
	all     bool
	figures string
	limits  resources
}

func newValidateCommand() *cobra.Command {
	var v validateCommand
	cmd := &cobra.Command{
		Use:   "validate [MOLECULE...]",
		Short: "Recompute the published tables beside the published values",
		Long: `Recomputes what Benner, Khoromskaia and Khoromskij (arXiv:1505.02696) report, and
water's ionisation energy in the GW100 data. It exits with 1 if a value that
should agree does not. With no argument it runs water.

Molecules: ` + strings.Join(validate.Molecules(), ", ") + ".",
		Example:   "  gridbse validate\n  gridbse validate hydrazine\n  gridbse validate --all --figures figures",
		ValidArgs: validate.Molecules(),
		RunE:      v.run,
	}
	cmd.Flags().BoolVar(&v.all, "all", false, "run all five molecules")
	cmd.Flags().Var(flagvalue.Parsed(&v.figures, "FOLDER", func(text string) (string, error) { return text, nil }), "figures", "draw the paper's figures into this folder, as SVG")
	cmd.Flags().Var(flagvalue.Counting(&v.limits.threads), "threads", "number of threads (default: all cores allowed)")
	cmd.Flags().BoolVarP(&v.limits.quiet, "quiet", "q", false, "no progress; errors still show")
	return cmd
}

// molecules returns those to run, each once.
func (v *validateCommand) molecules(args []string) ([]string, error) {
	var names []string
	for _, arg := range args {
		name := strings.NewReplacer("-", "_", " ", "_").Replace(strings.TrimSuffix(strings.ToLower(arg), ".xyz"))
		if !slices.Contains(validate.Molecules(), name) {
			return nil, fault.Input("the paper has no molecule %q; choose from %s, or give --all", arg, strings.Join(validate.Molecules(), ", "))
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	switch {
	case v.all:
		return validate.Molecules(), nil
	case len(names) == 0:
		return []string{"water"}, nil
	}
	return names, nil
}

// prepareFolder makes sure, before the work, that the figures can be written.
func (v *validateCommand) prepareFolder(names []string) error {
	if v.figures == "" {
		return nil
	}
	err := atomicfile.Cause(os.MkdirAll(v.figures, 0o777))
	for _, name := range names {
		for _, file := range validate.FigureFiles(name) {
			if err == nil {
				err = atomicfile.Check(filepath.Join(v.figures, file))
			}
		}
	}
	if err != nil {
		return fault.Input("cannot write into --figures %s: %w; give it another folder", v.figures, err)
	}
	return nil
}

func (v *validateCommand) run(cmd *cobra.Command, args []string) error {
	names, err := v.molecules(args)
	if err != nil {
		return err
	}
	if err := v.prepareFolder(names); err != nil {
		return err
	}
	v.limits.apply()
	show := func(text string) error {
		return errors.Join(deliver(cmd.Context(), text, nil, nil, cmd.OutOrStdout(), cmd.ErrOrStderr())...)
	}
	var table validate.Table
	for i, name := range names {
		if !v.limits.quiet && name != "water" {
			fmt.Fprintf(cmd.ErrOrStderr(), "computing %s (%d of %d)\n", name, i+1, len(names))
		}
		sections, figures, err := validate.Run(cmd.Context(), name)
		if err != nil {
			return err
		}
		for _, section := range sections {
			if err := show(table.Add(section)); err != nil {
				return err
			}
		}
		for _, f := range figures {
			if v.figures == "" {
				break
			}
			if err := atomicfile.Write(cmd.Context(), filepath.Join(v.figures, f.File), f.WriteSVG); err != nil {
				return fmt.Errorf("cannot write %s into --figures %s: %w", f.File, v.figures, err)
			}
		}
	}
	text, failure := table.Close()
	if err := show(text); err != nil {
		return err
	}
	return failure
}
