package main

import (
	"fmt"
	"html"
	"math"
)

// The chart has a row of two panels for each kind of data. Sizes are in pixels.
const (
	panelWidth, panelHeight = 370, 270
	marginLeft, marginTop   = 60, 62
	panelGap, rowHeight     = 50, panelHeight + 80
	largestSize             = 110 // per cent
)

// looks uses colours that the colour-blind can tell apart, and labels besides.
var looks = map[string]struct {
	label, colour string
	right, down   float64 // where the label goes, so that neighbours do not collide
}{
	"hzip":   {"hzip", "#d55e00", 24, 4},
	"hzip-7": {"hzip -7", "#7a1f00", 0, 21},
	"huff0":  {"huff0", "#0072b2", 26, 4},
	"flate":  {"flate", "#009e73", 0, -12},
	"s2":     {"s2", "#cc79a7", 0, -12},
	"minlz":  {"minlz", "#000000", 27, 4},
	"zstd":   {"zstd*", "#b08000", 0, -12},
	"copy":   {"copy", "#888888", 0, -12},
}

type chart struct {
	svg              []byte
	slowest, fastest float64 // powers of ten of MB/s
}

func drawChart(r results) []byte {
	c := &chart{slowest: math.Inf(1)}
	for _, f := range r.compressible() {
		for _, coder := range peerNames {
			for _, direction := range []string{":encode", ":decode"} {
				speed := math.Log10(f.metrics[coder+direction])
				c.slowest, c.fastest = min(c.slowest, speed-0.1), max(c.fastest, speed+0.1)
			}
		}
	}
	width, height := marginLeft+2*panelWidth+panelGap+20, marginTop+len(kinds)*rowHeight-8
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="white"/>
`, width, height)
	c.text(float64(width/2), 20, "middle", "#444", "One core, "+r.cpu+", "+r.kernel+". Small dots are files, large ones their mean. Lower right is better.")
	for row, kind := range kinds {
		top, files := float64(marginTop+row*rowHeight), r.of(kind)
		if len(files.files) == 0 {
			continue
		}
		c.printf(`<text transform="translate(16 %.0f) rotate(-90)" text-anchor="middle">size, %% of the original</text>`+"\n",
			top+panelHeight/2)
		c.panel(files, marginLeft, top, "Compressing "+kind.title, ":encode")
		c.panel(files, marginLeft+panelWidth+panelGap, top, "Decompressing "+kind.title, ":decode")
	}
	c.text(float64(width/2), float64(height-10), "middle", "#444", "* klauspost/compress's zstd at its fastest level. flate is its Huffman-only mode.")
	c.printf("</svg>\n")
	return c.svg
}

func (c *chart) printf(format string, args ...any) { c.svg = fmt.Appendf(c.svg, format, args...) }

func (c *chart) panel(r results, left, top float64, title, direction string) {
	bottom := top + panelHeight
	x := func(speed float64) float64 {
		return left + panelWidth*(math.Log10(speed)-c.slowest)/(c.fastest-c.slowest)
	}
	y := func(size float64) float64 { return bottom - panelHeight*min(size, largestSize)/largestSize }

	c.text(left+panelWidth/2, top-12, "middle", "black", title)
	c.text(left+panelWidth/2, bottom+38, "middle", "black", "GB/s, logarithmic")
	for size := 0.0; size <= 100; size += 20 {
		c.line(left, y(size), left+panelWidth, y(size))
		c.text(left-6, y(size)+4, "end", "#444", fmt.Sprint(size))
	}
	for power := math.Floor(c.slowest); power < c.fastest; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if speed := digit * math.Pow(10, power); x(speed) >= left && x(speed) <= left+panelWidth {
				c.line(x(speed), top, x(speed), bottom)
				c.text(x(speed), bottom+16, "middle", "#444", fmt.Sprint(speed/1000))
			}
		}
	}
	for _, coder := range peerNames {
		for _, f := range r.compressible() {
			c.dot(x(f.metrics[coder+direction]), y(f.metrics[coder+":size"]), 2.5, 0.35, looks[coder].colour)
		}
	}
	for _, coder := range peerNames {
		look := looks[coder]
		atX := x(r.mean(coder + direction))
		atY := y(r.mean(coder + ":size"))
		c.dot(atX, atY, 7, 1, look.colour)
		c.text(atX+look.right, atY+look.down, "middle", look.colour, look.label)
	}
}

func (c *chart) text(x, y float64, anchor, colour, text string) {
	c.printf(`<text x="%.0f" y="%.0f" text-anchor="%s" fill="%s">%s</text>`+"\n", x, y, anchor, colour, html.EscapeString(text))
}

func (c *chart) line(x1, y1, x2, y2 float64) {
	c.printf(`<path d="M%.0f %.0fL%.0f %.0f" stroke="#e4e4e4"/>`+"\n", x1, y1, x2, y2)
}

func (c *chart) dot(x, y, radius, opacity float64, colour string) {
	c.printf(`<circle cx="%.1f" cy="%.1f" r="%g" opacity="%g" fill="%s"/>`+"\n", x, y, radius, opacity, colour)
}
