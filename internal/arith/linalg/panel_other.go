//go:build noasm || !(amd64 || arm64)

package linalg

func (kernels[E]) multiplyPanel(t *panel[E]) { multiplyPanelGo(t, 0) }
