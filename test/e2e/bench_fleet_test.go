//go:build linux

package e2e

import (
	"context"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"signoff/auth/engine"
	"signoff/auth/state"
	"signoff/internal/config"
	"signoff/test/internal/lab"
	"signoff/ui/pages"
)

// usualInterval is the default of poll_interval.
const usualInterval = 30 * time.Second

type memoryKeyring struct{ entries sync.Map }

func (k *memoryKeyring) Get(name string) (string, error) {
	secret, _ := k.entries.LoadOrStore(name, "")
	return secret.(string), nil
}

func (k *memoryKeyring) Set(name, secret string) error {
	k.entries.Store(name, secret)
	return nil
}

func (k *memoryKeyring) Delete(name string) error { return k.Set(name, "") }

// fleetSettings is the environment of every desktop, which the monitors read again as they run.
type fleetSettings struct{ variables sync.Map }

func (s *fleetSettings) getenv(name string) string {
	value, _ := s.variables.LoadOrStore(name, "")
	return value.(string)
}

func (s *fleetSettings) pollEvery(interval time.Duration) {
	s.variables.Store("SIGNOFF_POLL_INTERVAL", interval.String())
}

// signedInEngine signs a person in on a desktop and a phone, and returns an engine that has yet to start.
func signedInEngine(ctx context.Context, realm *lab.Realm, settings *fleetSettings, person, stateDir string) (*engine.Engine, error) {
	_, err := realm.Use(ctx, lab.NewDevice(lab.Phone), person, lab.Wiki)
	if err != nil {
		return nil, err
	}
	browser := lab.NewDevice(lab.Desk)
	options := engine.Options{
		Loader:   config.Loader{UserFile: os.DevNull, Flags: map[string]string{"issuer": realm.Issuer}, Getenv: settings.getenv},
		StateDir: stateDir, Keyring: &memoryKeyring{}, Render: pages.Render,
		Launch: func(_, address string) error {
			_, err := browser.Open(ctx, address, person)
			return err
		},
	}
	first := engine.New(options)
	defer first.Close()
	_, err = first.Do(ctx, state.Request{Verb: state.SignIn}, nil)
	return engine.New(options), err
}

// signedInEngines has one for each member of the realm's crowd.
func signedInEngines(b *testing.B, realm *lab.Realm, settings *fleetSettings, n int) []*engine.Engine {
	engines := make([]*engine.Engine, n)
	group, ctx := errgroup.WithContext(b.Context())
	group.SetLimit(4)
	for i := range n {
		stateDir := b.TempDir()
		group.Go(func() (err error) {
			engines[i], err = signedInEngine(ctx, realm, settings, lab.Member(i), stateDir)
			return err
		})
	}
	check(b, group.Wait())
	return engines
}

// compareRequests gives Keycloak's CPU time for what a monitor could ask, back to back and in turns.
// It also has Java compile that work, as a server does in its first minutes with a fleet.
func compareRequests(b *testing.B, realm *lab.Realm) {
	const warmUp, rounds = 1, 3
	paths := []string{"/account/sessions/devices", "/account/sessions", "/protocol/openid-connect/userinfo"}
	grants := slices.Collect(slices.Chunk(realm.Front.Tokens(), 3)) // each begins with its access token
	costs := map[string][]time.Duration{}
	for range warmUp + rounds {
		for _, path := range paths {
			before := realm.Server.Process().Usage().CPU
			for _, grant := range grants {
				equal(b, path, must(realm.AskAsPerson(b.Context(), path, grant[0]))(b).Status, http.StatusOK)
			}
			took := realm.Server.Process().Usage().CPU - before
			costs[path] = append(costs[path], took/time.Duration(len(grants)))
		}
	}
	for _, path := range paths {
		counted := slices.Sorted(slices.Values(costs[path][warmUp:]))
		figure("Keycloak's CPU for "+path, "%v (%v to %v)", counted[rounds/2], counted[0], counted[rounds-1])
	}
}

// timeToNotice signs each desktop's person in on a laptop, spread over one interval. It gives the times until their desktops show it, sorted.
func timeToNotice(b *testing.B, realm *lab.Realm, engines []*engine.Engine) []time.Duration {
	times := make([]time.Duration, len(engines))
	var group errgroup.Group
	for i, e := range engines {
		time.Sleep(usualInterval / time.Duration(len(engines)))
		group.Go(func() error {
			_, err := realm.Use(b.Context(), lab.NewDevice(lab.Laptop), lab.Member(i), lab.Wiki)
			if err != nil {
				return err
			}
			signedIn := time.Now()
			err = lab.Await(b.Context(), "the new session", func() bool { return len(e.State().Sessions) == 3 })
			times[i] = time.Since(signedIn)
			return err
		})
	}
	check(b, group.Wait())
	slices.Sort(times)
	return times
}

func BenchmarkFleet(b *testing.B) {
	const size, fleet = 2000, 10000
	realm := newRealm(b, setup{realm: lab.RealmOptions{Crowd: size, Signoff: tokenLasts("1860")}})
	settings := &fleetSettings{}
	engines := signedInEngines(b, realm, settings, size)
	compareRequests(b, realm)
	var mu sync.Mutex
	var polls []time.Time
	var down atomic.Bool
	realm.Front.Break(func(rw http.ResponseWriter, r *http.Request, keycloak http.Handler) {
		if down.Load() {
			lab.Outage(rw, r, keycloak)
		}
		if strings.HasSuffix(r.URL.Path, "/devices") {
			mu.Lock()
			polls = append(polls, time.Now())
			mu.Unlock()
		}
		keycloak.ServeHTTP(rw, r)
	})
	all := func(phase state.Phase) func() bool {
		return func() bool {
			return !slices.ContainsFunc(engines, func(e *engine.Engine) bool { return e.State().Phase != phase })
		}
	}
	// watch reports on the polls until wait returns, and gives the server's CPU time a second.
	watch := func(what string, wait func()) float64 {
		mu.Lock()
		polls = nil
		mu.Unlock()
		began, cpu, requests := time.Now(), realm.Server.Process().Usage().CPU, realm.Front.Requests()
		wait()
		took, perSecond := time.Since(began), make([]int, time.Since(began)/time.Second+2)
		mu.Lock()
		defer mu.Unlock()
		for _, at := range polls {
			perSecond[max(0, at.Sub(began)/time.Second)]++
		}
		figure(what, "%d polls and %d requests in %.0f s; at most %d polls in one second", len(polls), realm.Front.Requests()-requests, took.Seconds(), slices.Max(perSecond))
		return (realm.Server.Process().Usage().CPU - cpu).Seconds() / took.Seconds()
	}

	ctx, stop := context.WithCancel(b.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	watch("2,000 monitors start together, until all have a list", func() {
		for _, e := range engines {
			running.Go(func() { e.Monitor(ctx) })
		}
		await(b, "the first lists", all(state.SignedIn))
	})
	watch("The next 30 s", func() { time.Sleep(30 * time.Second) })
	load := func(what string) (rate, cores float64) {
		requests := realm.Front.Requests()
		cores = watch(what, func() { time.Sleep(time.Minute) })
		equal(b, "Keycloak's CPU time was seen", cores > 0, true)
		rate = float64(realm.Front.Requests()-requests) / 60
		figure("Keycloak's CPU", "%.3f cores for %.0f requests/s, %.1f ms a request", cores, rate, 1000*cores/rate)
		return rate, cores
	}
	rate, cores := load("At rest")
	figure("In proportion, 10,000 desktops would cost", "%.0f requests/s and %.2f cores", rate*fleet/size, cores*fleet/size)
	target("at most 1 core for 10,000 desktops, in proportion", cores*fleet/size <= 1)

	times := timeToNotice(b, realm, engines[:200])
	slowest := times[len(times)-1]
	figure("A new session shows after", "%.1f s (%.1f to %.1f)", times[len(times)/2].Seconds(), times[0].Seconds(), slowest.Seconds())
	target("no later than one interval and its jitter of a tenth", slowest <= usualInterval+usualInterval/10)

	down.Store(true)
	await(b, "the outage to be noticed", all(state.Unreachable))
	down.Store(false)
	watch("After an outage, until all have a list again", func() { await(b, "the return", all(state.SignedIn)) })

	// A request costs a busy server less than one that has to wake for it, so the whole fleet's rate is run too.
	settings.pollEvery(usualInterval * size / fleet)
	time.Sleep(usualInterval)
	load("Polling as often as 10,000 desktops")

	stop()
	running.Wait()
	idle := watch("With no desktop", func() { time.Sleep(15 * time.Second) })
	figure("Keycloak's CPU with no desktop", "%.3f cores", idle)
}
