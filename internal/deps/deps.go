//go:build deps

// Package deps pins the modules that the project builds on.
package deps

import (
	_ "github.com/KimMachineGun/automemlimit/memlimit"
	_ "github.com/agnivade/levenshtein"
	_ "github.com/gofrs/flock"
	_ "github.com/klauspost/compress/zstd"
	_ "github.com/spf13/cobra"
	_ "github.com/spf13/viper"
	_ "golang.org/x/sys/cpu"
	_ "golang.org/x/term"
	_ "golang.org/x/text/encoding/unicode"
	_ "gonum.org/v1/plot"
	_ "gonum.org/v1/plot/plotter"
)
