//go:build noasm

package simd

const assembly = false
