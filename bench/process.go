package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

var errTimeLimit = errors.New("passed its time limit")

// sample is the resident memory of a process at one time.
type sample struct {
	at  time.Time
	mib float64
}

// process is what a finished program printed and used.
type process struct {
	stdout  []byte
	spoke   time.Time // when its standard output began
	seconds float64
	peak    float64 // MiB; NaN where the system does not tell
	samples []sample
}

// Write collects the standard output.
func (p *process) Write(data []byte) (int, error) {
	if p.stdout == nil {
		p.spoke = time.Now()
	}
	p.stdout = append(p.stdout, data...)
	return len(data), nil
}

// peakBetween returns the largest sample in a span of time. If it holds none, the next or last one stands in.
func (p *process) peakBetween(from, to time.Time) float64 {
	peak := math.NaN()
	for _, s := range p.samples {
		if s.at.After(from) && (math.IsNaN(peak) || s.at.Before(to) && s.mib > peak) {
			peak = s.mib
		}
	}
	if math.IsNaN(peak) && len(p.samples) > 0 {
		return p.samples[len(p.samples)-1].mib
	}
	return peak
}

// environment gives both sides the same threads and instruction set, and
// removes the settings that would keep either from its best kernel.
func (b *bench) environment(threads int) []string {
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return slices.ContainsFunc([]string{"OPENBLAS_", "GRIDBSE_", "GODEBUG="}, func(p string) bool { return strings.HasPrefix(entry, p) })
	})
	for _, name := range []string{"GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"} {
		env = append(env, fmt.Sprint(name, "=", threads))
	}
	env = append(env, "OPENBLAS_VERBOSE=2", "OMP_STACKSIZE=512M")
	if b.avx2 {
		// OpenBLAS sizes that kernel's blocks by the cache, in KiB, and can crash on a larger one than such processors have.
		env = append(env, "GODEBUG=cpu.avx512f=off", "OPENBLAS_CORETYPE=Haswell", "OPENBLAS_L2_SIZE=512")
	}
	if b.pyscf != "" {
		env = append(env, "PYTHONPATH="+absolute(b.pyscf))
	}
	return env
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

var kernelLine = regexp.MustCompile(`(?m)^Core: (\w+)`)

// execute runs a program in the folder dir, or here if that is empty, and watches its memory.
func (b *bench) execute(ctx context.Context, limit time.Duration, threads int, dir, program string, args ...string) (*process, error) {
	const interval = 10 * time.Millisecond
	ctx, cancel := context.WithTimeoutCause(ctx, limit, errTimeLimit)
	defer cancel()
	var stderr bytes.Buffer
	p := &process{peak: math.NaN()}
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, b.environment(threads), p, &stderr, time.Second
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	done := make(chan error)
	go func() {
		err := cmd.Wait()
		p.seconds = time.Since(began).Seconds()
		done <- err
	}()
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case now := <-ticker.C:
			if mib, peak, ok := resident(cmd.Process.Pid); ok {
				p.samples, p.peak = append(p.samples, sample{now, mib}), peak
			}
		case err := <-done:
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if err != nil {
				lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
				return nil, fmt.Errorf("%w: %s", err, lines[len(lines)-1])
			}
			if match := kernelLine.FindSubmatch(stderr.Bytes()); match != nil {
				b.blasKernel = string(match[1])
			}
			if peak, ok := finalPeak(cmd.ProcessState); ok {
				p.peak = peak
			}
			return p, nil
		}
	}
}
