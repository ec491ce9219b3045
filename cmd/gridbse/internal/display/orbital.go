// Package display puts results, plans and progress into words for a terminal.
package display

import "fmt"

// Orbital names an orbital, counted from 1, by its place beside the gap: HOMO-1, LUMO+2.
func Orbital(number, occupied int) string {
	switch {
	case number < occupied:
		return fmt.Sprintf("HOMO-%d", occupied-number)
	case number == occupied:
		return "HOMO"
	case number == occupied+1:
		return "LUMO"
	}
	return fmt.Sprintf("LUMO+%d", number-occupied-1)
}
