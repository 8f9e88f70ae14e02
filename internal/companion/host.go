package companion

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"time"

	"signoff/internal/browsers"
	"signoff/internal/channel"
	"signoff/internal/desktop"
	"signoff/internal/statefile"
)

const (
	// choreInterval is how soon the host sees changed settings, or a mark that a sign-out has left.
	choreInterval = 5 * time.Second
	// choreTimeout bounds the host's own calls, during which it may hold the sign-out lock.
	choreTimeout = 20 * time.Second
	// handOverPatience is for the host before this one, which may still be ending.
	handOverPatience = 3 * time.Second
)

// Host is the process that a browser starts for one profile's extension. It passes
// calls on to the extension and news on to Signoff, and clears a profile that is marked.
type Host struct {
	Home   Home
	Launch browsers.Launch
	// Realm reads the settings. Its issuer is "" if they name none.
	Realm func() Realm
	// SettingsFiles are those that Realm reads.
	SettingsFiles []string
	// Report is called in a goroutine of its own.
	Report func(ctx context.Context, profileID string, news News)
}

// hosting is one run of a Host.
type hosting struct {
	Host
	extension *extension
	running   sync.WaitGroup
	// called ends the host's sleep. A sign-out that calls may have left a mark where no watch sees it, as on a new mount.
	called chan struct{}

	mu     sync.Mutex
	record record
	// watching is what the host's own settings last had the extension watch.
	watching Realm
}

// Run serves the extension until the browser hangs up, or ctx ends.
func (h Host) Run(ctx context.Context, from io.Reader, to io.Writer) error {
	hello, err := readMessage(from)
	if err != nil {
		return err
	}
	if hello.Hello == "" || hello.Knows == nil {
		return errors.New("the companion did not begin with its hello")
	}
	place := h.Home.place(hello.Hello)
	_ = place.AwaitFree(ctx, handOverPatience) // Listen says so if it is not
	server, err := place.Listen(ctx, protocolVersion)
	if err != nil {
		return err
	}

	run := &hosting{Host: h, extension: newExtension(to), called: make(chan struct{}, 1)}
	defer run.running.Wait()
	defer server.Close() // at once, so that nobody takes the browser for running
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	run.changeRecord(func(r *record) {
		*r = record{ID: hello.Hello, Browser: h.Launch.Browser, DataDir: h.Launch.DataDir, Knows: *hello.Knows}
	})
	run.running.Go(func() { server.Serve(ctx, func(c *channel.Channel) { run.relay(ctx, c) }) })
	run.running.Go(func() { run.doChores(ctx) })
	return run.listen(ctx, from)
}

func (h *hosting) listen(ctx context.Context, from io.Reader) error {
	messages := make(chan message)
	failed := make(chan error, 1)
	go func() {
		for ctx.Err() == nil {
			m, err := readMessage(from)
			if err != nil {
				failed <- err
				return
			}
			select {
			case messages <- m:
			case <-ctx.Done():
			}
		}
	}()
	for {
		select {
		case m := <-messages:
			h.hear(ctx, m)
		case err := <-failed:
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		case <-ctx.Done():
			return nil
		}
	}
}

func (h *hosting) hear(ctx context.Context, m message) {
	switch {
	case m.ID != 0:
		h.extension.deliver(m)
	case m.Knows != nil:
		h.changeRecord(func(r *record) { r.Knows = *m.Knows })
	case slices.Contains([]News{SignedIn, CookieGone, SignOutPressed}, m.News):
		h.report(ctx, m.News)
	}
}

// report outlives the browser: someone may press an app's sign-out button, and then close the window.
func (h *hosting) report(ctx context.Context, news News) {
	id := h.current().ID
	h.running.Go(func() { h.Report(context.WithoutCancel(ctx), id, news) })
}

func (h *hosting) current() record {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.record
}

// changeRecord passes over a state folder that cannot be written: the profile then counts as having no companion.
func (h *hosting) changeRecord(change func(*record)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	before := h.record
	change(&h.record)
	h.record.Version = recordVersion
	h.record.PrivateIsBarred = h.Launch.PrivateIsBarred()
	if !reflect.DeepEqual(before, h.record) {
		_ = statefile.Write(h.Home.recordPath(h.record.ID), h.record)
	}
}

func (h *hosting) relay(ctx context.Context, c *channel.Channel) {
	var args json.RawMessage
	request := call{Args: &args}
	err := c.ReceiveRequest(&request)
	if err != nil {
		return
	}
	select {
	case h.called <- struct{}{}:
	default:
	}
	ctx, cancel := c.UntilHangUp(ctx)
	defer cancel()
	// A command that is given another realm must not make the extension forget this one.
	if request.Verb == "watch" {
		realm := h.Realm()
		h.follow(ctx, realm)
		if realm.Issuer != "" {
			_ = c.Send(message{Result: json.RawMessage("{}")})
			return
		}
	}
	answer, err := h.extension.ask(ctx, request.Verb, args)
	if err == nil {
		_ = c.Send(answer)
	}
}

func (h *hosting) doChores(ctx context.Context) {
	for first := true; ctx.Err() == nil; first = false {
		unchanged, stopWatching := desktop.UntilChange(ctx, h.choreFiles()...)
		realm := h.Realm()
		h.follow(ctx, realm)
		h.clearIfMarked(ctx)
		h.locate()
		if first {
			h.report(ctx, Started)
		}
		finished := time.Now()
		if !h.hasChoresLeft(realm) {
			select {
			case <-unchanged.Done():
			case <-h.called:
			}
		}
		stopWatching()
		// Rounds begin a whole number of intervals after the last one, however long the host has slept.
		sinceLastInterval := time.Since(finished) % choreInterval
		select {
		case <-time.After(choreInterval - sinceLastInterval):
		case <-ctx.Done():
		}
	}
}

// choreFiles are those whose change may bring a chore.
func (h *hosting) choreFiles() []string {
	mark := Marks{h.Home.StateDir}.path(h.current().ID)
	return append([]string{mark}, h.SettingsFiles...)
}

// hasChoresLeft is also true of settings that name no realm: their fault may lie in a file that is not watched.
func (h *hosting) hasChoresLeft(realm Realm) bool {
	now := h.current()
	followsSettings := realm.Issuer != "" && h.isWatching(realm)
	isMarked := Marks{h.Home.StateDir}.Has(now.ID)
	return !followsSettings || isMarked || now.Dir == ""
}

func (h *hosting) isWatching(realm Realm) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return reflect.DeepEqual(realm, h.watching)
}

// follow has the extension watch the settings' realm, if they name one.
func (h *hosting) follow(ctx context.Context, realm Realm) {
	if realm.Issuer == "" || h.isWatching(realm) {
		return
	}
	err := NewLine(h.extension, choreTimeout).Watch(ctx, realm)
	if err == nil {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.watching = realm
	}
}

// clearIfMarked leaves it to a sign-out that is running, which needs the cookies first.
func (h *hosting) clearIfMarked(ctx context.Context) {
	id := h.current().ID
	marks := Marks{h.Home.StateDir}
	line := NewLine(h.extension, choreTimeout)
	if !marks.Has(id) {
		return
	}
	_, err := line.Look(ctx, Reach{}) // a hung browser must not have the lock held for it
	if err != nil {
		return
	}
	unlock, err := statefile.Lock(ctx, filepath.Join(h.Home.StateDir, statefile.SignOutLock), 0)
	if err != nil {
		return
	}
	defer unlock()
	mark, stillMarked := marks.read(id)
	if !stillMarked {
		return
	}
	_, err = line.Clear(ctx, mark.reachNow())
	if !errors.Is(err, ErrNoAnswer) { // trying a clear that fails again and again would make the browser useless
		marks.Remove(id)
	}
}

// locate finds the profile's folder, by which Find can tell later that the profile is gone.
func (h *hosting) locate() {
	now := h.current()
	if now.Dir != "" {
		return
	}
	var more []browsers.DataDir
	if now.DataDir.Dir != "" {
		more = append(more, now.DataDir)
	}
	for _, used := range browsers.Used(more...) {
		if used.Holds(now.ID) {
			h.changeRecord(func(r *record) { r.Dir = used.Dir })
			return
		}
	}
}
