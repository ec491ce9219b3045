//go:build noasm || !(amd64 || arm64)

package linalg

func (engine) multiplyPanel(t *panel) { multiplyPanelGo(t, 0) }
