//go:build !linux

package pipeline

// fromAddressSpace knows of no limit.
func fromAddressSpace() (uint64, error) { return 0, nil }
