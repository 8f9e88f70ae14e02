// Command render makes assets/png from assets/svg. Run it with `go generate ./assets`.
package main

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"log"
	"os"

	"github.com/fyne-io/oksvg"
	"github.com/srwiley/rasterx"

	"signoff/assets"
)

func main() {
	for _, icon := range assets.All {
		size := 128
		if icon == assets.App {
			size = 256
		}
		save(icon, render(icon, size))
	}
	for _, icon := range assets.Tray {
		save("tray-"+icon, harden(render(icon, assets.TraySize)))
	}
}

func save(name assets.Icon, img image.Image) {
	var out bytes.Buffer
	err := png.Encode(&out, img)
	if err == nil {
		err = os.WriteFile("png/"+string(name)+".png", out.Bytes(), 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func render(icon assets.Icon, size int) image.Image {
	drawing, err := oksvg.ReadIconStream(bytes.NewReader(icon.SVG()))
	if err != nil {
		log.Fatal(icon, ": ", err)
	}
	for i := range drawing.SVGPaths { // oksvg scales paths, but not their strokes
		drawing.SVGPaths[i].LineWidth *= float64(size) / drawing.ViewBox.W
	}
	img := image.NewRGBA(image.Rect(0, 0, size, size))
	drawing.SetTarget(0, 0, float64(size), float64(size))
	drawing.Draw(rasterx.NewDasher(size, size, rasterx.NewScannerGV(size, size, img, img.Bounds())), 1)
	return img
}

// harden leaves no half-transparent pixel, whose colour fyne.io/systray garbles
// on Linux. The panel smooths the edges again as it scales them down.
func harden(img image.Image) image.Image {
	hard, size := image.NewNRGBA(img.Bounds()), img.Bounds().Dx()
	for i := range size * size {
		if c, _ := color.NRGBAModel.Convert(img.At(i%size, i/size)).(color.NRGBA); c.A >= 0x80 {
			c.A = 0xff
			hard.SetNRGBA(i%size, i/size, c)
		}
	}
	return hard
}
