//go:build !linux

package main

import "time"

var processStart = time.Now()

// threadTime is the wall's time here, so the machine must be idle.
func threadTime() time.Duration { return time.Since(processStart) }
