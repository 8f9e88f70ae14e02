//go:build cgo

#import <AppKit/AppKit.h>
#include "_cgo_export.h"

// With no queue the block runs inside the notification, which is what makes sleep wait for it.
static void observe(NSNotificationCenter *center, NSString *name, uintptr_t watcher, const char *what) {
	[[center addObserverForName:name object:nil queue:nil usingBlock:^(NSNotification *note) {
		signoffHeard(watcher, (char *)what);
	}] retain];
}

void signoffObserve(uintptr_t watcher) {
	NSNotificationCenter *distributed = [NSDistributedNotificationCenter defaultCenter];
	observe(distributed, @"com.apple.screenIsLocked", watcher, "locked");
	observe(distributed, @"com.apple.screenIsUnlocked", watcher, "unlocked");

	NSNotificationCenter *workspace = [[NSWorkspace sharedWorkspace] notificationCenter];
	observe(workspace, NSWorkspaceSessionDidResignActiveNotification, watcher, "behind");
	observe(workspace, NSWorkspaceSessionDidBecomeActiveNotification, watcher, "front");
	observe(workspace, NSWorkspaceWillSleepNotification, watcher, "sleep");
	observe(workspace, NSWorkspaceDidWakeNotification, watcher, "wake");
	observe(workspace, NSWorkspaceWillPowerOffNotification, watcher, "logoff");
}
