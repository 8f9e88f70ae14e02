package window

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"signoff/ui/words"
)

// The diagram has three columns of a fixed width, so that it fits the narrowest window.
const (
	rootWidth, nodeWidth, appWidth = 74, 148, 112
	linkWidth                      = 28
	nodeHeight, appHeight, nodeGap = 42, 24, 5
)

// sheet is a drawing whose parts each have their own place.
type sheet struct{ *fyne.Container }

func (s sheet) put(o fyne.CanvasObject, x, y, width, height float32) {
	o.Move(fyne.NewPos(x, y))
	o.Resize(fyne.NewSize(width, height))
	s.Add(o)
}

// link is solid if it is live, dashed if it may be, and has a gap with a cross if it has ended: the colour is only an aid.
func (s sheet) link(from, to fyne.Position, kind words.Link) {
	ink := theme.Color(map[words.Link]fyne.ThemeColorName{words.Live: colorAccent, words.MaybeLive: theme.ColorNameWarning, words.Broken: theme.ColorNamePlaceHolder}[kind])
	stroke := func(a, b fyne.Position) {
		s.Add(&canvas.Line{Position1: a, Position2: b, StrokeColor: ink, StrokeWidth: 2})
	}
	along := func(part float32) fyne.Position { return from.AddXY((to.X-from.X)*part, (to.Y-from.Y)*part) }
	switch kind {
	case words.Live:
		stroke(from, to)
	case words.MaybeLive:
		dashes := float32(math.Ceil(math.Hypot(float64(to.X-from.X), float64(to.Y-from.Y)) / 9))
		for i := float32(0); i < dashes; i++ {
			stroke(along(i/dashes), along((i+0.55)/dashes))
		}
	default:
		middle := along(0.5)
		stroke(from, along(0.22))
		stroke(along(0.78), to)
		stroke(middle.AddXY(-4, -4), middle.AddXY(4, 4))
		stroke(middle.AddXY(-4, 4), middle.AddXY(4, -4))
	}
}

func (s sheet) box(node words.Node, x, middle, width, height float32) {
	fill := map[words.Link]fyne.ThemeColorName{words.Live: colorTint, words.MaybeLive: colorCaution, words.Broken: colorChip}[node.Link]
	label := widget.RichTextStyle{SizeName: theme.SizeNameCaptionText, TextStyle: fyne.TextStyle{Bold: height == nodeHeight}, Alignment: fyne.TextAlignCenter}
	room := (width - 8) * theme.TextSize() / theme.CaptionTextSize()
	lines := column(1, styled(fit(node.Label, room), label, fyne.TextWrapOff), styled(fit(node.Detail, room), centred(small), fyne.TextWrapOff))
	s.put(on(fill, fill, 7, container.NewCenter(lines)), x, middle-height/2, width, height)
}

// diagram draws Keycloak, what hangs on it, and the apps that hang on those.
func diagram(nodes []words.Node) fyne.CanvasObject {
	const nodeX, appX = rootWidth + 2*linkWidth, rootWidth + 3*linkWidth + nodeWidth
	s := sheet{container.NewWithoutLayout()}
	var y float32
	middles := make([]float32, len(nodes))
	for i, node := range nodes {
		apps := float32(len(node.Apps))*(appHeight+nodeGap) - nodeGap
		height := max(nodeHeight, apps)
		middles[i] = y + height/2
		for j, app := range node.Apps {
			middle := middles[i] - apps/2 + float32(j)*(appHeight+nodeGap) + appHeight/2
			s.link(fyne.NewPos(nodeX+nodeWidth, middles[i]), fyne.NewPos(appX, middle), app.Link)
			s.box(app, appX, middle, appWidth, appHeight)
		}
		s.box(node, nodeX, middles[i], nodeWidth, nodeHeight)
		y += height + 2*nodeGap
	}
	root := (middles[0] + middles[len(middles)-1]) / 2
	for i, node := range nodes {
		s.link(fyne.NewPos(rootWidth, root), fyne.NewPos(nodeX, middles[i]), node.Link)
	}
	s.box(words.Node{Label: "Keycloak", Link: words.Live}, 0, root, rootWidth, nodeHeight)

	y += 14
	for i, kind := range []words.Link{words.Live, words.MaybeLive, words.Broken} {
		x := []float32{30, 130, 275}[i]
		s.link(fyne.NewPos(x, y), fyne.NewPos(x+36, y), kind)
		s.put(styled(string(kind), small, fyne.TextWrapOff), x+42, y-9, 80, 18)
	}
	return container.NewCenter(container.NewGridWrap(fyne.NewSize(appX+appWidth, y+9), s.Container))
}
