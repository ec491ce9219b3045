package grid

import (
	"math"
	"sync/atomic"

	"gridbse/internal/arith/tile"
	"gridbse/matrix"
)

const (
	// maxPeriod bounds log₂ of a zero-padded length.
	maxPeriod = 40
	// widthSteps is the length of the ladder of widths, whose variance doubles at each step.
	widthSteps = 24
)

// transforms caches the matrices of discrete Fourier transforms. A window has some
// tens of points and few of its frequencies are needed, so a matrix product is
// quicker than an FFT. Row x holds cos(κx) and sin(κx) for each frequency κ.
type transforms struct {
	periodic [maxPeriod]atomic.Pointer[matrix.Dense] // κ = 2π(j+½)/2ˢ
	ladder   atomic.Pointer[matrix.Dense]            // κ = π·2^(−j/2)
}

// transform returns a matrix for at least so many points and frequencies. Two
// threads may both grow it; the elements do not depend on the size.
func transform(cache *atomic.Pointer[matrix.Dense], points, frequencies int, frequency func(j int) float64) *matrix.Dense {
	m := cache.Load()
	if m != nil {
		if m.Rows >= points && m.Cols >= 2*frequencies {
			return m
		}
		points, frequencies = max(points, m.Rows), max(frequencies, m.Cols/2)
	}
	grown := matrix.New((points+63)&^63, 2*frequencies)
	for j := range frequencies {
		kappa := frequency(j)
		for x := range grown.Rows {
			grown.Data[x*grown.Stride+2*j+1], grown.Data[x*grown.Stride+2*j] = math.Sincos(kappa * float64(x))
		}
	}
	cache.Store(&grown)
	return &grown
}

// apply writes the first frequencies of the fit's first functions, a multiple of the lanes, to dst: two rows for each frequency.
func (f *fitBasis) apply(dst []float64, t *matrix.Dense, frequencies, functions int) {
	product := [1]tile.Product{{A: t.Data, AStride: t.Stride, B: f.samples.Data, BStride: f.samples.Stride, Depth: f.samples.Rows}}
	tile.Best().Multiply(dst, product[:], tile.Block{Rows: 2 * frequencies, Cols: functions})
}

// spectrum returns at least the lowest frequencies of the fit's first functions, zero-padded
// to 2^period points of the finest level: a row of real and one of imaginary parts for each.
func (t *transforms) spectrum(f *fitBasis, period, frequencies, functions int) *matrix.Dense {
	known := f.spectra[period].Load()
	if known != nil && known.Rows >= 2*frequencies && known.Stride >= functions {
		return known
	}
	// A few more frequencies save growing it again, and fill the rows of a tile.
	frequencies = (frequencies + frequencies/4 + 5) / 6 * 6
	if known != nil {
		frequencies, functions = max(frequencies, known.Rows/2), max(functions, known.Stride)
	}
	own := period - f.level
	spacing := math.Ldexp(2*math.Pi, -own)
	s := matrix.Dense{Rows: 2 * frequencies, Cols: min(tile.Pad(functions), f.samples.Cols), Stride: tile.Pad(functions)}
	s.Data = f.store.take(s.Rows * s.Stride)
	f.apply(s.Data, transform(&t.periodic[own], f.samples.Rows, frequencies, func(j int) float64 { return (float64(j) + 0.5) * spacing }), frequencies, s.Stride)

	// Move the origin from the first sample to the first grid point.
	phase, advance := phases(f.origin, own)
	for j := range frequencies {
		re, im := s.Data[2*j*s.Stride:][:s.Cols], s.Data[(2*j+1)*s.Stride:][:s.Cols]
		for i := range re {
			z := complex(re[i], im[i]) * phase
			re[i], im[i] = real(z), imag(z)
		}
		phase *= advance
	}
	f.spectra[period].Store(&s)
	return &s
}

// phases returns exp(iκx) at the lowest frequency of a period of 2^period points, for a
// place x in points, and the factor that leads to the next. Whole turns drop out exactly.
func phases(x float64, period int) (first, advance complex128) {
	turns := math.Ldexp(x, -period-1)
	sin, cos := math.Sincos(2 * math.Pi * (turns - math.Floor(turns)))
	first = complex(cos, sin)
	return first, first * first
}

// measure fills f.visible. At step s the Gaussian's spectrum is exp(−(κ/κₛ)²), for
// the ladder's κₛ, and what it sees of a function is at most the peak of the two spectra's product.
func (t *transforms) measure(f *fitBasis, w *fitter) {
	const frequencies, below = widthSteps + 2, 2
	rank, stride := f.samples.Cols, f.samples.Stride
	w.work = sized(w.work, 2*frequencies*stride)
	f.apply(w.work, transform(&t.ladder, f.samples.Rows, frequencies, func(j int) float64 { return math.Pi * math.Exp2(-float64(j)/2) }), frequencies, stride)
	f.visible = f.store.take(widthSteps * rank)
	var envelope [frequencies]float64 // the largest magnitude at this or a lower frequency, of this or a later function
	var logs [frequencies]float64
	for i := rank - 1; i >= 0; i-- {
		var lower float64
		for j := frequencies - 1; j >= 0; j-- {
			re, im := w.work[2*j*stride+i], w.work[(2*j+1)*stride+i]
			lower = greater(lower, greater(envelope[j], re*re+im*im))
			envelope[j], logs[j] = lower, roughLog(lower)/2
		}
		for s := range widthSteps {
			peak, damping := logs[s+below], 0.5
			for j := s + below - 1; j >= max(s-5, 0); j-- {
				peak, damping = greater(peak, logs[j]-damping), 2*damping
			}
			f.visible[s*rank+i] = peak
		}
	}
}

// greater is max without its care for NaN, which costs much in a hot loop.
func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// rankSeenBy returns how many of the functions show more than exp(threshold) to a
// Gaussian exp(−x²/variance), where variance counts in squared points of the level.
func (f *fitBasis) rankSeenBy(variance, threshold float64) int {
	rank := f.samples.Cols
	step := min(max(ceilLog2(variance*(math.Pi*math.Pi/4))-1, 0), widthSteps-1)
	visible := f.visible[step*rank:][:rank]
	seen := min(3, rank) // the errors of the first moments would add up
	for seen < rank && visible[seen] > threshold {
		seen++
	}
	return seen
}
