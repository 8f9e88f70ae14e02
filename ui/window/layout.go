package window

import (
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
)

// present drops the parts that a screen left out.
func present(objects []fyne.CanvasObject) []fyne.CanvasObject {
	return slices.DeleteFunc(objects, func(o fyne.CanvasObject) bool { return o == nil })
}

func inset(vertical, horizontal float32, o fyne.CanvasObject) fyne.CanvasObject {
	return container.New(layout.NewCustomPaddedLayout(vertical, vertical, horizontal, horizontal), o)
}

// tall makes an object at least that high.
func tall(height float32, o fyne.CanvasObject) fyne.CanvasObject {
	prop := canvas.NewRectangle(color.Transparent)
	prop.SetMinSize(fyne.NewSize(0, height))
	return container.NewStack(prop, o)
}

// column stacks objects at full width. Unlike Fyne's VBox it gives each its
// width before it asks for its height, which wrapped text needs.
func column(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(columnLayout(gap), present(objects)...)
}

type columnLayout float32

func (gap columnLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	var y float32
	for _, o := range objects {
		o.Resize(fyne.NewSize(size.Width, o.MinSize().Height))
		o.Resize(fyne.NewSize(size.Width, o.MinSize().Height))
		o.Move(fyne.NewPos(0, y))
		y += o.Size().Height + float32(gap)
	}
}

func (gap columnLayout) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for i, o := range objects {
		least := o.MinSize()
		size.Width, size.Height = max(size.Width, least.Width), size.Height+least.Height+float32(gap)*float32(min(i, 1))
	}
	return size
}

// row puts left and right, either of which may be nil, at the top beside a middle that takes the rest.
func row(gap float32, left, middle, right fyne.CanvasObject) fyne.CanvasObject {
	return container.New(&rowLayout{gap, left, middle, right}, present([]fyne.CanvasObject{left, middle, right})...)
}

type rowLayout struct {
	gap                 float32
	left, middle, right fyne.CanvasObject
}

func (r *rowLayout) side(o fyne.CanvasObject) fyne.Size {
	if o == nil {
		return fyne.Size{}
	}
	return o.MinSize().AddWidthHeight(r.gap, 0)
}

func (r *rowLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	left, right := r.side(r.left).Width, r.side(r.right).Width
	for _, o := range objects {
		if o != r.middle {
			o.Resize(o.MinSize())
		}
	}
	if r.right != nil {
		r.right.Move(fyne.NewPos(size.Width-right+r.gap, 0))
	}
	r.middle.Resize(fyne.NewSize(size.Width-left-right, r.middle.MinSize().Height))
	r.middle.Move(fyne.NewPos(left, max(0, size.Height-r.middle.MinSize().Height)/2))
}

func (r *rowLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	left, middle, right := r.side(r.left), r.middle.MinSize(), r.side(r.right)
	return fyne.NewSize(left.Width+middle.Width+right.Width, max(left.Height, middle.Height, right.Height))
}

// flow sets objects side by side, and starts a new line when one is full.
func flow(objects ...fyne.CanvasObject) fyne.CanvasObject {
	return container.New(&flowLayout{}, present(objects)...)
}

type flowLayout struct{ height float32 }

func (f *flowLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const gap = 6
	var at fyne.Position
	for _, o := range objects {
		o.Resize(o.MinSize())
		if at.X > 0 && at.X+o.Size().Width > size.Width {
			at = fyne.NewPos(0, at.Y+o.Size().Height+gap)
		}
		o.Move(at)
		at.X, f.height = at.X+o.Size().Width+gap, at.Y+o.Size().Height
	}
}

func (f *flowLayout) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, f.height) }
