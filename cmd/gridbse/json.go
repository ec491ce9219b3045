package main

import (
	"io"

	"github.com/spf13/pflag"

	"gridbse/internal/input/flagvalue"
	"gridbse/pipeline"
)

type jsonOutput struct{ path string }

func (j *jsonOutput) addFlags(flags *pflag.FlagSet) {
	flags.Var(flagvalue.File(&j.path), "json", "write the result as JSON; - puts it alone on standard output")
}

func (j *jsonOutput) files(*input, *pipeline.Options) ([]outputFile, error) {
	if j.path == "" {
		return nil, nil
	}
	return []outputFile{{flag: "json", path: j.path, write: func(w io.Writer, r *pipeline.Result) error { return r.WriteJSON(w) }}}, nil
}
