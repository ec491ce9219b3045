//go:build slow

package pipeline_test

import (
	"testing"

	"gridbse/internal/refdata"
	"gridbse/internal/testkit/must"
	"gridbse/pipeline"
)

// TestSlowTopics runs every job of every topic: as given at the default accuracy, and
// turned and moved at that and at fast. It logs the worst errors as TestSlowReferences does.
func TestSlowTopics(t *testing.T) {
	for _, topic := range []string{"self_consistent", "kohn_sham", "correlation", "open_shell", "heavy", "nearly_dependent"} {
		jobs := must.Get(refdata.Topic(topic))(t)
		if len(jobs) == 0 {
			t.Errorf("%s has no jobs", topic)
		}
		for i, job := range jobs {
			seed := uint64(i + 1)
			t.Run(topic+"/"+job.Name()+"/given", func(t *testing.T) { t.Log(checkJob(t, job, pipeline.Default, 0)) })
			t.Run(topic+"/"+job.Name()+"/turned", func(t *testing.T) { t.Log(checkJob(t, job, pipeline.Default, seed)) })
			t.Run(topic+"/"+job.Name()+"/fast", func(t *testing.T) { t.Log(checkJob(t, job, pipeline.Fast, 100+seed)) })
		}
	}
}
