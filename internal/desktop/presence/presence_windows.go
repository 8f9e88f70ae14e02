package presence

import (
	"context"
	"errors"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	user32   = windows.NewLazySystemDLL("user32.dll")
	kernel32 = windows.NewLazySystemDLL("kernel32.dll")
	wtsapi32 = windows.NewLazySystemDLL("wtsapi32.dll")
)

const (
	wmClose, wmQueryEndSession, wmEndSession = 0x10, 0x11, 0x16
	wmPowerBroadcast, wmSessionChange        = 0x218, 0x2b1

	consoleConnect, consoleDisconnect, remoteConnect, remoteDisconnect = 1, 2, 3, 4
	sessionLock, sessionUnlock                                         = 7, 8
	suspend, resumeSuspend, resumeAutomatic                            = 4, 7, 0x12
	endSessionCloseApp, smShuttingDown                                 = 1, 0x2000
)

type system struct {
	sessionID uint32
	sources   Sources
}

// windowClass is WNDCLASSW.
type windowClass struct {
	style                              uint32
	procedure                          uintptr
	classExtra, windowExtra            int32
	instance, icon, cursor, background windows.Handle
	menu, name                         *uint16
}

// call returns 0 for a function that this Windows lacks.
//
//go:uintptrescapes
func call(dll *windows.LazyDLL, name string, args ...uintptr) uintptr {
	proc := dll.NewProc(name)
	if proc.Find() != nil {
		return 0
	}
	result, _, _ := proc.Call(args...)
	return result
}

// start makes a hidden top-level window: a message-only one gets no broadcasts.
func (w *Watcher) start(context.Context) {
	_ = windows.ProcessIdToSessionId(windows.GetCurrentProcessId(), &w.sessionID)
	ready := make(chan struct{})
	go func() {
		runtime.LockOSThread()
		class := windowClass{procedure: windows.NewCallback(w.receive), name: windows.StringToUTF16Ptr("SignoffPresence")}
		_ = windows.GetModuleHandleEx(0, nil, &class.instance)
		call(user32, "RegisterClassW", uintptr(unsafe.Pointer(&class)))
		window := call(user32, "CreateWindowExW", 0, uintptr(unsafe.Pointer(class.name)), 0, 0, 0, 0, 0, 0, 0, 0, uintptr(class.instance), 0)
		if window != 0 {
			w.sources = Sources{Sleep: "Windows' power messages", Logoff: "Windows' session messages"}
			if call(wtsapi32, "WTSRegisterSessionNotification", window, 0) != 0 {
				w.sources.Lock = "Windows' session messages"
			}
			call(user32, "RegisterSuspendResumeNotification", window, 0) // modern standby sends nothing unasked
			// After an upgrade, Restart Manager starts the tray again.
			call(kernel32, "RegisterApplicationRestart", uintptr(unsafe.Pointer(windows.StringToUTF16Ptr("tray"))), 0)
		}
		close(ready)
		var message [6]uint64 // MSG
		for window != 0 && int32(call(user32, "GetMessageW", uintptr(unsafe.Pointer(&message)), 0, 0, 0)) > 0 {
			call(user32, "DispatchMessageW", uintptr(unsafe.Pointer(&message)))
		}
	}()
	<-ready
}

func (w *Watcher) receive(window, message, wParam, lParam uintptr) uintptr {
	switch {
	case message == wmSessionChange && uint32(lParam) == w.sessionID:
		switch wParam {
		case sessionLock, sessionUnlock:
			w.setLocked(wParam == sessionLock)
		case consoleConnect, remoteConnect, consoleDisconnect, remoteDisconnect:
			w.setBehind(wParam == consoleDisconnect || wParam == remoteDisconnect)
		}
	case message == wmPowerBroadcast && wParam == suspend:
		w.handle(Sleep)
	case message == wmPowerBroadcast && (wParam == resumeAutomatic || wParam == resumeSuspend):
		w.handle(Wake)
	case message == wmQueryEndSession:
		return 1
	case message == wmEndSession && wParam == 0: // it was called off
	case message == wmEndSession && (lParam&endSessionCloseApp == 0 || call(user32, "GetSystemMetrics", smShuttingDown) != 0):
		w.desktopEnded()
	case message == wmEndSession, message == wmClose: // an installer needs the files
		w.handle(Quit)
	default:
		return call(user32, "DefWindowProcW", window, message, wParam, lParam)
	}
	return 0
}

// Idle is the time since the last key or pointer movement, and who says so.
func (*Watcher) Idle() (idle time.Duration, source string, err error) {
	info := struct{ size, tick uint32 }{size: 8}
	if call(user32, "GetLastInputInfo", uintptr(unsafe.Pointer(&info))) == 0 {
		return 0, "", errors.New("the system does not tell it")
	}
	// Both counters wrap after 49 days, and an input's may be a little ahead.
	elapsed := int32(uint32(call(kernel32, "GetTickCount")) - info.tick)
	return time.Duration(max(0, elapsed)) * time.Millisecond, "Windows' last input", nil
}

// DelaySleep does nothing: Windows always waits a moment for the handler.
func (*Watcher) DelaySleep(bool) {}

// Sources says what the window could subscribe to.
func (w *Watcher) Sources() Sources { return w.sources }
