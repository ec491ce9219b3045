package gw

import "testing"

func TestEstimateGrowsAsTheFourthPower(t *testing.T) {
	for _, method := range methods {
		small, large := Estimate(400, 80, 2000, Options{Method: method}), Estimate(800, 160, 4000, Options{Method: method})
		if work, memory := large.Flops/small.Flops, float64(large.PeakBytes)/float64(small.PeakBytes); work < 8 || work > 16.01 || memory < 4 || memory > 8.01 {
			t.Errorf("%s: twice the size takes %.1f times the work and %.1f times the memory", method, work, memory)
		}
	}
}

func TestEstimateFollowsTheShape(t *testing.T) {
	closed := Shape{Functions: 800, Rank: 4000, Occupied: []int{160}}
	open, single, disk := closed, closed, closed
	open.Occupied, single.Single, disk.OnDisk = []int{160, 159}, true, true
	base := EstimateShape(closed, Options{})
	if got := EstimateShape(open, Options{}); got.PeakBytes <= base.PeakBytes || got.Flops <= base.Flops || got.Flops > 2*base.Flops {
		t.Errorf("two channels take %+v, and one %+v", got, base)
	}
	if got := EstimateShape(single, Options{}); 3*got.PeakBytes > 2*base.PeakBytes {
		t.Errorf("float32 takes %+v, and float64 %+v", got, base)
	}
	if got := EstimateShape(disk, Options{}); 3*got.PeakBytes > base.PeakBytes || got.DiskBytes == 0 || base.DiskBytes != 0 {
		t.Errorf("a disk takes %+v, and memory alone %+v", got, base)
	}
	if got := EstimateShape(disk, Options{MaxMemory: 2 * base.PeakBytes}); got.DiskBytes != 0 {
		t.Errorf("with memory to spare, the disk still takes %+v", got)
	}
}
