package pages

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// PaceCollector lets garbage grow to a tenth of the live heap and a few megabytes, for
// the rest of the process, so only a main function may call it. The heap is mostly large arrays without
// pointers, so collecting is cheap, while the default pace would double the peak.
// A fixed low percentage would collect a small heap hundreds of times.
func PaceCollector() {
	const percent, spareBytes, leastHeap = 10, 10 << 20, 4 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(percent + int(100*spareBytes/max(live[0].Value.Uint64(), leastHeap)))
	runtime.AddCleanup(new([32]byte), func(struct{}) { PaceCollector() }, struct{}{}) // again after the next collection
}
