package csvcell

import "testing"

func TestText(t *testing.T) {
	for in, want := range map[string]string{
		"":                 "",
		"water, 6-31+g*":   "water, 6-31+g*",
		"charge=-1":        "charge=-1",
		"=1+1":             "'=1+1",
		"+1":               "'+1",
		"-OH group":        "'-OH group",
		"@SUM(A1)":         "'@SUM(A1)",
		"\t=1+1":           " '=1+1",
		"\ufeff=1+1":       "\ufeff'=1+1",
		"＝1+1":             "'＝1+1",
		`a;"=1+1`:          `a;"'=1+1`,
		"first\r\n=second": "first  =second",
	} {
		if got := Text(in); got != want {
			t.Errorf("Text(%q) = %q, want %q", in, got, want)
		}
	}
}
