package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"signoff/assets"
	"signoff/auth/problem"
	"signoff/internal/plain"
	"signoff/ui/words"
)

var (
	bold    = fyne.TextStyle{Bold: true}
	heading = widget.RichTextStyle{SizeName: theme.SizeNameHeadingText, TextStyle: bold}
	strong  = widget.RichTextStyle{SizeName: theme.SizeNameText, TextStyle: bold}
	body    = widget.RichTextStyle{SizeName: theme.SizeNameText}
	soft    = widget.RichTextStyle{SizeName: theme.SizeNameText, ColorName: colorSoft}
	small   = widget.RichTextStyle{SizeName: theme.SizeNameCaptionText, ColorName: colorSoft}
	caption = widget.RichTextStyle{SizeName: theme.SizeNameCaptionText, ColorName: colorSoft, TextStyle: bold}
)

func centred(style widget.RichTextStyle) widget.RichTextStyle {
	style.Alignment = fyne.TextAlignCenter
	return style
}

func styled(s string, style widget.RichTextStyle, wrap fyne.TextWrap) fyne.CanvasObject {
	if s == "" {
		return nil
	}
	style.Inline = true
	t := widget.NewRichText(&widget.TextSegment{Text: s, Style: style})
	t.Wrapping = wrap
	return inset(-theme.InnerPadding(), -theme.InnerPadding(), t) // the layouts do the spacing
}

// text wraps, and is never read as markup. It is nil for "".
func text(s string, style widget.RichTextStyle) fyne.CanvasObject {
	return styled(s, style, fyne.TextWrapWord)
}

// fit shortens text that cannot wrap, so that a long name does not widen the window.
func fit(s string, width float32) string {
	for n := min(len([]rune(s)), 80); n > 1; n-- {
		if short := plain.Short(s, n); fyne.MeasureText(short, theme.TextSize(), bold).Width <= width {
			return short
		}
	}
	return s
}

func resource(icon assets.Icon) fyne.Resource {
	return fyne.NewStaticResource(string(icon)+".png", icon.PNG())
}

func picture(icon assets.Icon, size float32) fyne.CanvasObject {
	img := canvas.NewImageFromResource(resource(icon))
	img.FillMode = canvas.ImageFillContain
	img.SetMinSize(fyne.NewSquareSize(size))
	return img
}

// surface is a rounded background whose colours follow the theme.
type surface struct {
	widget.BaseWidget
	shape        *canvas.Rectangle
	fill, border fyne.ThemeColorName
}

func on(fill, border fyne.ThemeColorName, radius float32, content fyne.CanvasObject) fyne.CanvasObject {
	s := &surface{shape: &canvas.Rectangle{CornerRadius: radius, StrokeWidth: 1}, fill: fill, border: border}
	s.ExtendBaseWidget(s)
	return container.NewStack(s, content)
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer {
	r := surfaceRenderer{widget.NewSimpleRenderer(s.shape), s}
	r.Refresh()
	return r
}

type surfaceRenderer struct {
	fyne.WidgetRenderer
	*surface
}

func (r surfaceRenderer) MinSize() fyne.Size { return fyne.Size{} }

func (r surfaceRenderer) Refresh() {
	r.shape.FillColor, r.shape.StrokeColor = theme.Color(r.fill), theme.Color(r.border)
	r.shape.Refresh()
}

func card(content fyne.CanvasObject) fyne.CanvasObject {
	return on(colorCard, theme.ColorNameSeparator, 10, inset(12, 14, content))
}

func chip(label string, fill, ink fyne.ThemeColorName) fyne.CanvasObject {
	style := widget.RichTextStyle{SizeName: theme.SizeNameCaptionText, ColorName: ink}
	return on(fill, fill, 6, inset(3, 8, styled(fit(label, 220), style, fyne.TextWrapOff)))
}

func line(l words.Line, action fyne.CanvasObject) fyne.CanvasObject {
	return row(10, picture(l.Tone.Icon(), 19), column(2, text(l.Text, body), text(l.Detail, small)), action)
}

func notice(l words.Line, action fyne.CanvasObject) fyne.CanvasObject {
	fill := colorCaution
	if l.Tone == words.Neutral || l.Tone == words.Good {
		fill = colorTint
	}
	return on(fill, fill, 10, inset(10, 14, line(l, action)))
}

func banner(tone words.Tone, p problem.Problem, action fyne.CanvasObject) fyne.CanvasObject {
	return notice(words.Line{Tone: tone, Text: p.Message, Detail: words.Hint(p)}, action)
}

// header opens a screen that has details below it.
func header(icon assets.Icon, title string, under ...fyne.CanvasObject) fyne.CanvasObject {
	return row(14, picture(icon, 44), column(2, append([]fyne.CanvasObject{text(title, heading)}, under...)...), nil)
}

// hero opens a screen that has one thing to say.
func hero(icon assets.Icon, title, explanation string) fyne.CanvasObject {
	return inset(28, 24, column(12, picture(icon, 64), text(title, centred(heading)), text(explanation, centred(soft))))
}
