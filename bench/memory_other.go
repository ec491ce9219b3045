//go:build !linux

package main

import "os"

// Memory is measured on Linux only.

func resident(int) (now, peak float64, ok bool) { return 0, 0, false }

func finalPeak(*os.ProcessState) (float64, bool) { return 0, false }
