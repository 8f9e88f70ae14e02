package tray

import (
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"fyne.io/systray"

	"signoff/assets"
	"signoff/auth/state"
)

// shown is an item as it stands in the real menu.
type shown struct {
	entry    *systray.MenuItem
	item     item
	children []*shown
	request  atomic.Pointer[state.Request]
}

// renderer keeps the real icon and menu like the wanted ones, touching only what differs.
type renderer struct {
	click   func(state.Request)
	top     []*shown
	icon    assets.Icon
	tooltip string
}

// literal keeps a name's & or _ from being taken for a mnemonic.
func literal(label string) string {
	switch runtime.GOOS {
	case "windows":
		return strings.ReplaceAll(label, "&", "&&")
	case "darwin":
		return label
	}
	return strings.ReplaceAll(label, "_", "__")
}

func (r *renderer) setIcon(icon assets.Icon, tooltip string) {
	if icon != r.icon {
		if r.icon = icon; runtime.GOOS == "windows" {
			systray.SetIcon(icon.ICO())
		} else {
			systray.SetIcon(icon.TrayPNG())
		}
	}
	if tooltip != r.tooltip {
		r.tooltip = tooltip
		// Some panels read a tooltip as markup.
		systray.SetTooltip(strings.NewReplacer("<", "‹", ">", "›", "&", "＆").Replace(tooltip))
	}
}

func (r *renderer) setMenu(items []item) {
	for i, it := range items {
		switch {
		case i < len(r.top):
		case it.separator:
			systray.AddSeparator()
			r.top = append(r.top, nil)
		default:
			r.top = append(r.top, r.adopt(systray.AddMenuItem("…", "")))
		}
		if !it.separator {
			r.update(r.top[i], it)
		}
	}
}

func (r *renderer) adopt(entry *systray.MenuItem) *shown {
	s := &shown{entry: entry, item: item{label: "…"}}
	go func() {
		for range entry.ClickedCh { // closed when the entry is removed
			if req := s.request.Load(); req != nil {
				r.click(*req)
			}
		}
	}()
	return s
}

func (r *renderer) update(s *shown, it item) {
	s.request.Store(it.request)
	if it.label == "" {
		if s.item.label != "" {
			r.removeChildren(s)
			s.entry.SetTitle("")
			s.entry.Hide() // last: on Windows any other change shows it again
		}
		s.item = it
		return
	}
	if it.label != s.item.label {
		s.entry.SetTitle(literal(it.label))
	}
	if s.item.label == "" {
		s.entry.Show()
	}
	sameShape := func(a, b item) bool {
		return verb(a) == verb(b)
	}
	if it.key != s.item.key || !slices.EqualFunc(it.children, s.item.children, sameShape) {
		r.removeChildren(s)
		for range it.children {
			s.children = append(s.children, r.adopt(s.entry.AddSubMenuItem("…", "")))
		}
	}
	for i, child := range it.children {
		r.update(s.children[i], child)
	}
	s.item = it
}

func verb(it item) state.Verb {
	if it.request == nil {
		return ""
	}
	return it.request.Verb
}

func (r *renderer) removeChildren(s *shown) {
	for _, child := range s.children {
		child.request.Store(nil)
		child.entry.Remove()
	}
	s.children = nil
}
