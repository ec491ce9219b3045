package slurm

import (
	"slices"
	"testing"
)

func TestMaxTasksTakesTheLowestLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 1001\n":                                    1001,
		"MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=50": 50,
		"MaxArraySize = 4000001":                                              10000,
		"MaxArraySize = 0":                                                    0,
	} {
		if got, err := maxTasks(config); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v", config, got, err)
		}
	}
}

func TestUsersOptionsComeLastAndReplaceTheMemory(t *testing.T) {
	args := Array{Tasks: 2, MiB: 300, Options: []string{"--mem-per-cpu=1G"}}.arguments()
	if slices.Contains(args, "--mem=300M") || args[len(args)-1] != "--mem-per-cpu=1G" {
		t.Errorf("got %q", args)
	}
}

func TestCheckOptions(t *testing.T) {
	for word, ok := range map[string]bool{
		"--qos=long": true, "-Aproject": true, "--cluster-constraint=x": true,
		"long": false, "--array=1-5": false, "-a1": false, "--wrap": false, "--clusters=other": false,
	} {
		if err := CheckOptions([]string{word}); (err == nil) != ok {
			t.Errorf("%s: %v", word, err)
		}
	}
}

func TestFromLog(t *testing.T) {
	for log, want := range map[string]string{
		"slurmstepd: error: *** JOB 8 ON n1 CANCELLED AT 2026-01-01T09:23:09 DUE TO TIME LIMIT ***": "TIMEOUT",
		"slurmstepd: error: *** JOB 9 ON n1 CANCELLED AT 2026-01-01T09:21:53 ***":                   "CANCELLED",
		"slurmstepd: error: Detected 1 oom-kill event(s) in StepId=9.batch.":                        "OUT_OF_MEMORY",
		"": "",
	} {
		if got := FromLog([]byte(log)); got.State != want || !got.Ended() {
			t.Errorf("%q: got %v", log, got)
		}
	}
}
