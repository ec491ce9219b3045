//go:build slow

package pipeline_test

import (
	"testing"

	"gridbse/pipeline"
)

func TestSlowStatesMatchTheReferences(t *testing.T) {
	checkLevels(t, pipeline.Default, func(name string) bool { return name == "benzene" || name == "ethylene" })
	checkLevels(t, pipeline.Fast, func(name string) bool { return name == "benzene" || name == "methane" || name == "dinitrogen" })
}
