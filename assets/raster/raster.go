// Package raster draws an icon's SVG at any size. Only build tools import it.
package raster

import (
	"bytes"
	"fmt"
	"image"
	"image/png"

	"github.com/fyne-io/oksvg"
	"github.com/srwiley/rasterx"

	"signoff/assets"
)

// Draw makes a square picture. The drawings are part of the build, so a broken one panics.
func Draw(icon assets.Icon, size int) image.Image {
	drawing, err := oksvg.ReadIconStream(bytes.NewReader(icon.SVG()))
	if err != nil {
		panic(fmt.Sprint(icon, ": ", err))
	}
	for i := range drawing.SVGPaths { // oksvg scales paths, but not their strokes
		drawing.SVGPaths[i].LineWidth *= float64(size) / drawing.ViewBox.W
	}
	img := image.NewRGBA(image.Rect(0, 0, size, size))
	drawing.SetTarget(0, 0, float64(size), float64(size))
	drawing.Draw(rasterx.NewDasher(size, size, rasterx.NewScannerGV(size, size, img, img.Bounds())), 1)
	return img
}

// PNG encodes a picture.
func PNG(img image.Image) []byte {
	var out bytes.Buffer
	_ = png.Encode(&out, img) // fails only for an empty picture
	return out.Bytes()
}
