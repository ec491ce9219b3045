package pipeline

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// fromAddressSpace returns what ulimit -v leaves, which some batch systems set in
// place of a control group. The runtime reserves much of it and never uses that.
func fromAddressSpace() (uint64, error) {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit); err != nil || limit.Cur > math.MaxInt64 {
		return 0, err
	}
	pages, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var reserved, resident uint64
	_, err = fmt.Sscan(string(pages), &reserved, &resident)
	return limit.Cur - min((reserved-resident)*uint64(os.Getpagesize()), limit.Cur-1), err
}
