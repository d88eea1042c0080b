package mfa

import (
	"image"
	"image/color"
	"image/png"
	"io"

	"github.com/boombuler/barcode/qr"
)

// QR is the modules of a QR code, row by row; true is dark.
type QR [][]bool

// NewQR encodes text.
func NewQR(text string) (QR, error) {
	code, err := qr.Encode(text, qr.M, qr.Auto)
	if err != nil {
		return nil, err
	}
	size := code.Bounds().Dx()
	modules := make(QR, size)
	for y := range size {
		modules[y] = make([]bool, size)
		for x := range size {
			modules[y][x] = color.GrayModel.Convert(code.At(x, y)).(color.Gray).Y < 128
		}
	}
	return modules, nil
}

// WritePNG draws the code black on white, with its quiet zone.
func (q QR) WritePNG(w io.Writer) error {
	const scale, quiet = 8, 4
	side := (len(q) + 2*quiet) * scale
	img := image.NewPaletted(image.Rect(0, 0, side, side), color.Palette{color.White, color.Black})
	for y := range len(q) * scale {
		for x := range len(q) * scale {
			if q[y/scale][x/scale] {
				img.SetColorIndex(x+quiet*scale, y+quiet*scale, 1)
			}
		}
	}
	return png.Encode(w, img)
}
