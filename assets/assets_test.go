package assets

import (
	"bytes"
	"image"
	"image/png"
	"testing"
)

func decode(t *testing.T, data []byte) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func TestEveryIconHasBeenRendered(t *testing.T) {
	for _, icon := range All {
		if len(icon.SVG()) == 0 || decode(t, icon.PNG()).Bounds().Empty() {
			t.Errorf("%s is missing; run go generate ./assets", icon)
		}
	}
}

// shade is a pixel as someone sees it who sees no colour: the panel, the icon's body, or its white mark.
func shade(img image.Image, i int) int {
	r, g, b, a := img.At(i%TraySize, i/TraySize).RGBA()
	switch {
	case a == 0:
		return 0
	case min(r, g, b) > 0xe000:
		return 2
	}
	return 1
}

func TestTrayIconsDifferInShape(t *testing.T) {
	for i, a := range Tray {
		for _, b := range Tray[:i] {
			first, second, different := decode(t, a.TrayPNG()), decode(t, b.TrayPNG()), 0
			for pixel := range TraySize * TraySize {
				if shade(first, pixel) != shade(second, pixel) {
					different++
				}
			}
			if percent := 100 * different / (TraySize * TraySize); percent < 20 {
				t.Errorf("%s and %s differ in only %d%% of their pixels", a, b, percent)
			}
		}
	}
}
