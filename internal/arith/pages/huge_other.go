//go:build !linux

package pages

func adviseHugePages([]float64) {}
