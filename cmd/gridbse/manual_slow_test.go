//go:build slow

package main

import "testing"

func TestSlowCommandsOfTheManual(t *testing.T) { checkPages(t, true) }
