package desktop

import (
	"context"
	"errors"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	findWindow = windows.NewLazySystemDLL("user32.dll").NewProc("FindWindowExW")
	notifyIcon = windows.NewLazySystemDLL("shell32.dll").NewProc("Shell_NotifyIconW")
)

// notifyIconData is NOTIFYICONDATAW.
type notifyIconData struct {
	Size                uint32
	Window              uintptr
	ID, Flags, Callback uint32
	Icon                uintptr
	Tip                 [128]uint16
	State, StateMask    uint32
	Info                [256]uint16
	Timeout             uint32
	Title               [64]uint16
	InfoFlags           uint32
	GUID                windows.GUID
	BalloonIcon         uintptr
}

// Notify shows a notification from this process's tray icon, with no script in between.
func Notify(_ context.Context, title, body string, urgent bool) error {
	const (
		systrayClass, systrayIconID = "SystrayClass", 100 // as fyne.io/systray registers them
		modify, hasInfo             = 1, 0x10
		infoIcon, warningIcon       = 1, 2
	)
	data := notifyIconData{ID: systrayIconID, Flags: hasInfo, InfoFlags: infoIcon}
	data.Size = uint32(unsafe.Sizeof(data))
	if urgent {
		data.InfoFlags = warningIcon
	}
	copy(data.Title[:len(data.Title)-1], utf16.Encode([]rune(title)))
	copy(data.Info[:len(data.Info)-1], utf16.Encode([]rune(body)))
	for pid := uint32(0); pid != windows.GetCurrentProcessId(); {
		data.Window, _, _ = findWindow.Call(0, data.Window, uintptr(unsafe.Pointer(windows.StringToUTF16Ptr(systrayClass))), 0)
		if data.Window == 0 {
			return errors.New("there is no tray icon to notify from")
		}
		_, _ = windows.GetWindowThreadProcessId(windows.HWND(data.Window), &pid)
	}
	if ok, _, _ := notifyIcon.Call(modify, uintptr(unsafe.Pointer(&data))); ok == 0 {
		return errors.New("the shell refused the notification")
	}
	return nil
}
