package main

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"gridbse/basissets"
	"gridbse/gto"
	"gridbse/internal/fault"
)

func newBasisCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "basis", Short: "List and show the built-in basis sets"}
	cmd.AddCommand(&cobra.Command{
		Use:   "list",
		Short: "List the built-in basis sets and their elements",
		Args:  cobra.NoArgs,
		RunE:  listBases,
	}, &cobra.Command{
		Use:   "show NAME [ELEMENT...]",
		Short: "Print a basis set in NWChem form, with what to cite",
		Long:  "Print a built-in set or a basis file in NWChem form, which --basis reads again.",
		Example: `  gridbse basis show cc-pvdz H O
  gridbse basis show '6-31g(d)' > edited.nw`,
		ValidArgsFunction: completeBasis,
		RunE:              showBasis,
	})
	return cmd
}

func listBases(cmd *cobra.Command, _ []string) error {
	sets, err := basissets.List()
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "name\tfunctions\telements")
	for _, s := range sets {
		form := "spherical"
		if s.Cartesian {
			form = "Cartesian"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", s.Name, form, s.Elements)
	}
	return table.Flush()
}

func showBasis(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fault.Input("a basis set is missing; give a name from gridbse basis list, as in: %s cc-pvdz O", cmd.CommandPath())
	}
	var elements []gto.Element
	for _, word := range args[1:] {
		e, ok := gto.ParseElement(word)
		if !ok {
			return fault.Input("unknown element %q; write each as a symbol such as O, with spaces between them", word)
		}
		if !slices.Contains(elements, e) {
			elements = append(elements, e)
		}
	}
	return basissets.Write(cmd.OutOrStdout(), args[0], elements...)
}

func completeBasis(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	sets, err := basissets.List()
	if err != nil || len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []string
	for _, s := range sets {
		names = append(names, strings.ToLower(s.Name))
	}
	return names, cobra.ShellCompDirectiveDefault
}
