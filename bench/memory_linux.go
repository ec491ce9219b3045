package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"syscall"
)

var residentLines = regexp.MustCompile(`VmHWM:\s*(\d+) kB\nVmRSS:\s*(\d+)`)

// resident returns the resident memory of a running process and its peak so far, in MiB.
func resident(pid int) (now, peak float64, ok bool) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	match := residentLines.FindSubmatch(status)
	if err != nil || match == nil {
		return 0, 0, false
	}
	peak, _ = strconv.ParseFloat(string(match[1]), 64) // the pattern admits only digits
	now, _ = strconv.ParseFloat(string(match[2]), 64)
	return now / 1024, peak / 1024, true
}

// finalPeak returns the kernel's record of a finished child's peak, in MiB. That
// record starts from the parent's peak, so it tells nothing unless it is higher.
func finalPeak(state *os.ProcessState) (float64, bool) {
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	_, own, ok := resident(os.Getpid())
	return peak, ok && peak > own
}
