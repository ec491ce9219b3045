package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"gridbse/internal/fault"
	"gridbse/internal/input/suggest"
	"gridbse/pipeline"
)

func dispatch(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	root := newRoot()
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	refuseUnknownCommands(root)
	parsed := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		parsed = true
		return configure(cmd)
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !parsed && !errors.Is(err, fault.ErrInput) {
		return usageError(cmd, err)
	}
	return err
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "gridbse",
		Short: "Excitation energies of molecules from the Bethe-Salpeter equation",
		Long: `gridbse takes a molecule's geometry to its excitation energies: integrals on a
grid, the ground state, GW if asked for, and the Bethe-Salpeter equation.

Exit codes: 0 done; 1 a fault of the system or the program; 2 bad input;
3 no convergence or an unstable reference; 130 interrupted.`,
		Example: `  gridbse run water
  gridbse run molecule.xyz --preset predict
  gridbse run --help`,
		Version:       pipeline.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(subcommands()...)
	walk(root, func(cmd *cobra.Command) {
		if cmd.HasFlags() {
			addConfigFlag(cmd.Flags())
			completeChoices(cmd)
		}
	})
	return root
}

// refuseUnknownCommands keeps cobra from answering a misspelt subcommand with help and
// exit code 0. It adds cobra's own commands, which need the output to be set already.
func refuseUnknownCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	walk(root, func(cmd *cobra.Command) {
		switch {
		case cmd.Name() == "help":
			cmd.Args = knownTopic
		case !cmd.Runnable():
			cmd.Args = knownSubcommand
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
		}
	})
}

func knownTopic(help *cobra.Command, args []string) error {
	if topic, rest, _ := help.Root().Find(args); topic.HasSubCommands() {
		return knownSubcommand(topic, rest)
	}
	return nil
}

func walk(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, sub := range cmd.Commands() {
		walk(sub, visit)
	}
}

func knownSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if !cmd.HasParent() && isGeometry(args[0]) {
		return fault.Input("a command must come first, as in: gridbse run %s", args[0])
	}
	var names []string
	for _, sub := range cmd.Commands() {
		names = append(names, sub.Name())
	}
	return fmt.Errorf("unknown command %q; the nearest is %s", args[0], suggest.Nearest(args[0], names))
}

func usageError(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return invalidValue("--"+invalid.GetFlag().Name, invalid.GetValue(), invalid)
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		name := unknown.GetSpecifiedName()
		if run, _, _ := cmd.Root().Find([]string{"run"}); run.Flag(name) != nil {
			err = fmt.Errorf("%s takes no --%s, which is a flag of gridbse run", cmd.CommandPath(), name)
		} else {
			err = fmt.Errorf("unknown flag --%s; the nearest is --%s", name, suggest.Nearest(name, flagNames(cmd.Flags())))
		}
	}
	return fault.Input("%w; see %s --help", err, cmd.CommandPath())
}

func flagNames(flags *pflag.FlagSet) []string {
	var names []string
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return names
}

// completeChoices lets a shell complete the value of each flag whose type reads "a|b|c".
func completeChoices(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if kind := f.Value.Type(); strings.Contains(kind, "|") && kind == strings.ToLower(kind) {
			_ = cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(strings.Split(kind, "|"), cobra.ShellCompDirectiveNoFileComp))
		}
	})
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "gridbse %s (%s, %s/%s)\n", pipeline.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
