package flagvalue

import "testing"

func TestWholeNumbersAsConfigFilesWriteThem(t *testing.T) {
	for text, want := range map[string]int{"10": 10, "-1.0": -1, "+2": 2, "1e1": 10, "1_000": 1000, "0x10": 16, "010": 10, "08": 8} {
		if got, err := WholeNumber(text); err != nil || got != want {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "2.5", "nan", "inf", "1e30", "ten"} {
		if got, err := WholeNumber(text); err == nil {
			t.Errorf("%q gives %d", text, got)
		}
	}
}

func TestByteSizes(t *testing.T) {
	for text, want := range map[string]int64{"4GB": 4e9, "1.5GiB": 3 << 29, "4e9": 4e9, "0": 0, "-1": 0, "much": 0} {
		var got int64
		if err := ByteSize(&got).Set(text); got != want || (err == nil) != (want > 0) {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
}
