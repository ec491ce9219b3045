package pipeline

import (
	"testing"

	"gridbse/bse"
	"gridbse/internal/input/molecules"
	"gridbse/internal/testkit/must"
)

// BenchmarkDescribe reports the share of a fast run that goes to saying what the states are.
func BenchmarkDescribe(b *testing.B) {
	for _, name := range []string{"water", "formaldehyde", "glycine", "benzene"} {
		b.Run(name, func(b *testing.B) {
			r := must.Get(Run(b.Context(), must.Get(molecules.Get(name))(b), Options{Model: bse.GWBSE, Accuracy: Fast}))(b)
			for b.Loop() {
				must.Get(r.describe(b.Context()))(b)
			}
			b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N)/r.Seconds.Total, "%run")
		})
	}
}
