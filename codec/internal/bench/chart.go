package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The chart has a panel for numeric data, and one for text. Sizes are in pixels.
const (
	panelWidth, panelHeight = 370, 230
	marginLeft, marginTop   = 60, 84
	panelGap, marginBottom  = 50, 50
	dotRadius               = 4
	letterWidth, lineHeight = 7, 13
)

// A series is one coder. With levels it is drawn as a line, and else as a point.
type series struct {
	name, legend, colour string
	levels               []int
	labelsBelow          bool
}

// charted has colours that the colour-blind can tell apart, and each point has a label besides.
var charted = []series{
	{name: "hzip", legend: "hzip's levels (5 is the default)", colour: "#d55e00", levels: []int{2, 5, 7, 8, 9}, labelsBelow: true},
	{name: "zstd", legend: "zstd's levels, in C", colour: "#0072b2", levels: zstdLevels},
	{name: "huff0", colour: "#555555"},
	{name: "minlz", colour: "#555555"},
}

// coders returns the names of the series' points in the results, and their labels.
func (s series) coders() (names, labels []string) {
	if s.levels == nil {
		return []string{s.name}, []string{s.name}
	}
	for _, level := range s.levels {
		labels = append(labels, fmt.Sprint(level))
	}
	return namesOf(s.name, s.levels), labels
}

// A point is a mean, at its place in the picture.
type point struct {
	x, y          float64
	label, colour string
	labelBelow    bool // if there is room
}

// A box is room that a label must keep clear of.
type box struct{ x, y, width, height float64 } // x and y are its middle

func (b box) overlaps(other box) bool {
	return math.Abs(b.x-other.x) < (b.width+other.width)/2 && math.Abs(b.y-other.y) < (b.height+other.height)/2
}

type chart struct{ svg strings.Builder }

// drawChart takes the results of BenchmarkLevels.
func drawChart(r results) []byte {
	var c chart
	width, height := marginLeft+2*panelWidth+panelGap+20, marginTop+panelHeight+marginBottom
	fmt.Fprintf(&c.svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">
<rect width="100%%" height="100%%" fill="white"/>
`, width, height)
	c.text(float64(width/2), 20, "middle", "#444", "Means on one core of an "+r.cpu+", with "+r.kernel+". Lower right is better.")
	c.text(float64(width/2-15), 40, "end", charted[0].colour, "— "+charted[0].legend)
	c.text(float64(width/2+15), 40, "start", charted[1].colour, "— "+charted[1].legend)
	fmt.Fprintf(&c.svg, `<text transform="translate(16 %d) rotate(-90)" text-anchor="middle">size, %% of the original</text>`+"\n", marginTop+panelHeight/2)
	for i, kind := range []kind{numericData, textAndCode} {
		if files := r.of(kind); len(files.files) > 0 {
			c.draw(newPanel(files, float64(marginLeft+i*(panelWidth+panelGap)), marginTop), "Compressing "+kind.title)
		}
	}
	c.svg.WriteString("</svg>\n")
	return []byte(c.svg.String())
}

// A panel shows one kind of data. Its axes just hold its points.
type panel struct {
	files            results
	left, top        float64
	slowest, fastest float64 // powers of ten of MB/s
	largest          float64 // per cent
}

func newPanel(files results, left, top float64) *panel {
	const speedMargin, sizeMargin = 0.15, 1.1
	p := &panel{files: files, left: left, top: top, slowest: math.Inf(1)}
	for _, s := range charted {
		names, _ := s.coders()
		for _, name := range names {
			speed := math.Log10(files.mean(name + ":encode"))
			p.slowest = min(p.slowest, speed-speedMargin)
			p.fastest = max(p.fastest, speed+speedMargin)
			p.largest = max(p.largest, files.mean(name+":size")*sizeMargin)
		}
	}
	return p
}

func (p *panel) x(speed float64) float64 {
	return p.left + panelWidth*(math.Log10(speed)-p.slowest)/(p.fastest-p.slowest)
}

func (p *panel) y(size float64) float64 { return p.top + panelHeight*(1-size/p.largest) }

func (p *panel) pointsOf(s series) (points []point) {
	names, labels := s.coders()
	for i, name := range names {
		points = append(points, point{p.x(p.files.mean(name + ":encode")), p.y(p.files.mean(name + ":size")), labels[i], s.colour, s.labelsBelow})
	}
	return points
}

func (c *chart) draw(p *panel, title string) {
	c.text(p.left+panelWidth/2, p.top-10, "middle", "black", title)
	c.grid(p)
	var points []point
	var lines []box
	for _, s := range charted {
		own := p.pointsOf(s)
		for i := 1; i < len(own); i++ {
			c.line(own[i-1].x, own[i-1].y, own[i].x, own[i].y, s.colour)
			lines = append(lines, along(own[i-1], own[i])...)
		}
		points = append(points, own...)
	}
	c.labelledDots(mergeNeighbours(points), lines)
}

// along covers a line with small boxes.
func along(from, to point) (boxes []box) {
	steps := math.Ceil(math.Hypot(to.x-from.x, to.y-from.y))
	for i := 0.0; i < steps; i++ {
		boxes = append(boxes, box{from.x + (to.x-from.x)*i/steps, from.y + (to.y-from.y)*i/steps, 2, 2})
	}
	return boxes
}

func (c *chart) grid(p *panel) {
	const grey, sizeStep = "#e4e4e4", 10
	bottom := p.top + panelHeight
	c.text(p.left+panelWidth/2, bottom+34, "middle", "black", "GB/s, logarithmic")
	for size := 0.0; size <= p.largest; size += sizeStep {
		c.line(p.left, p.y(size), p.left+panelWidth, p.y(size), grey)
		c.text(p.left-6, p.y(size)+4, "end", "#444", fmt.Sprint(size))
	}
	for power := math.Floor(p.slowest); power < p.fastest; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if speed := digit * math.Pow(10, power); p.x(speed) >= p.left && p.x(speed) <= p.left+panelWidth {
				c.line(p.x(speed), p.top, p.x(speed), bottom, grey)
				c.text(p.x(speed), bottom+16, "middle", "#444", fmt.Sprint(speed/1000))
			}
		}
	}
}

// mergeNeighbours joins the levels of one coder whose dots would hide each other.
func mergeNeighbours(points []point) (merged []point) {
	for _, p := range points {
		last := len(merged) - 1
		if last >= 0 && merged[last].colour == p.colour && math.Hypot(merged[last].x-p.x, merged[last].y-p.y) < 2*dotRadius {
			merged[last].label += "," + p.label
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}

// labelledDots puts each label on the first side of its dot that is not taken.
func (c *chart) labelledDots(points []point, taken []box) {
	for _, p := range points {
		fmt.Fprintf(&c.svg, `<circle cx="%.1f" cy="%.1f" r="%d" fill="%s"/>`+"\n", p.x, p.y, dotRadius, p.colour)
		taken = append(taken, box{p.x, p.y, 2 * dotRadius, 2 * dotRadius})
	}
	for _, p := range points {
		width := float64(letterWidth * len(p.label))
		across, down := width/2+2*dotRadius, float64(lineHeight)
		if !p.labelBelow {
			down = -down
		}
		var label box
		for _, side := range [][2]float64{{0, down}, {0, -down}, {across, 0}, {-across, 0}, {across, down}, {-across, down}, {across, -down}, {-across, -down}} {
			label = box{p.x + side[0], p.y + side[1], width + 2, lineHeight}
			if !slices.ContainsFunc(taken, label.overlaps) {
				break
			}
		}
		taken = append(taken, label)
		c.text(label.x, label.y+4, "middle", p.colour, p.label)
	}
}

func (c *chart) text(x, y float64, anchor, colour, text string) {
	fmt.Fprintf(&c.svg, `<text x="%.0f" y="%.0f" text-anchor="%s" fill="%s">%s</text>`+"\n", x, y, anchor, colour, html.EscapeString(text))
}

func (c *chart) line(x1, y1, x2, y2 float64, colour string) {
	fmt.Fprintf(&c.svg, `<path d="M%.0f %.0fL%.0f %.0f" stroke="%s"/>`+"\n", x1, y1, x2, y2, colour)
}
