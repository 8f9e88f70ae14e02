package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/godbus/dbus/v5"
)

// Machine is a Linux account of its own: a home folder, and on request a
// private session bus and a real keyring. It touches nothing of the person's.
type Machine struct {
	Home string
	// Env is the whole environment for its programs.
	Env []string
	// Bus is nil until StartBus.
	Bus *dbus.Conn

	address   string
	processes []*Process
}

// NewMachine makes one. Close it.
func NewMachine() (*Machine, error) {
	home, err := os.MkdirTemp("", "signoff-lab-") // short, for the sockets' sake
	if err != nil {
		return nil, err
	}
	run := filepath.Join(home, "run")
	return &Machine{Home: home, Env: []string{
		"HOME=" + home, "XDG_RUNTIME_DIR=" + run, "PATH=" + os.Getenv("PATH"), "LANG=C.UTF-8",
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(run, "bus"),
	}, address: "unix:path=" + filepath.Join(run, "bus")}, os.Mkdir(run, 0o700)
}

// Close ends its programs and removes its folder.
func (m *Machine) Close() {
	if m.Bus != nil {
		_ = m.Bus.Close()
	}
	for _, p := range slices.Backward(m.processes) {
		p.Kill()
	}
	_ = os.RemoveAll(m.Home)
}

// Start runs a program on the machine, with input on its standard input.
func (m *Machine) Start(input, name string, args ...string) (*Process, error) {
	cmd := exec.CommandContext(context.Background(), name, args...)
	cmd.Env, cmd.Dir, cmd.Stdin = m.Env, m.Home, strings.NewReader(input)
	p, err := Spawn(cmd)
	if err != nil {
		return nil, fmt.Errorf("%w; `make test` and `make demo` install what the lab needs, or name it", err)
	}
	m.processes = append(m.processes, p)
	return p, nil
}

// Await polls until done, for at most a minute.
func Await(ctx context.Context, what string, done func() bool) error {
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
		if ctx.Err() != nil || time.Now().After(deadline) {
			return errors.Join(fmt.Errorf("gave up waiting for %s", what), ctx.Err())
		}
	}
	return nil
}

// The bus starts no service on demand, so only what a test starts is there.
const busConfig = `<busconfig><type>session</type><listen>%s</listen><auth>EXTERNAL</auth>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`

// StartBus gives the machine a session bus.
func (m *Machine) StartBus(ctx context.Context) error {
	file := filepath.Join(m.Home, "run", "bus.conf")
	if err := os.WriteFile(file, fmt.Appendf(nil, busConfig, m.address), 0o600); err != nil {
		return err
	}
	if _, err := m.Start("", "dbus-daemon", "--nofork", "--config-file="+file); err != nil {
		return err
	}
	return Await(ctx, "the session bus", func() bool {
		m.Bus, _ = m.Connect()
		return m.Bus != nil
	})
}

// Connect opens another connection to the machine's bus.
func (m *Machine) Connect() (*dbus.Conn, error) { return dbus.Connect(m.address) }

const (
	secrets         = "org.freedesktop.secrets"
	secretsPath     = "/org/freedesktop/secrets"
	loginCollection = dbus.ObjectPath(secretsPath + "/collection/login")
)

func (m *Machine) secretsCall(path dbus.ObjectPath, method string, args ...any) *dbus.Call {
	return m.Bus.Object(secrets, path).Call(method, 0, args...)
}

// StartKeyring starts GNOME Keyring, unlocked.
func (m *Machine) StartKeyring(ctx context.Context) error {
	if _, err := m.Start(Password, "gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets"); err != nil {
		return err
	}
	return Await(ctx, "the keyring", func() bool {
		locked, err := m.Bus.Object(secrets, loginCollection).GetProperty("org.freedesktop.Secret.Collection.Locked")
		return err == nil && locked.Value() == false
	})
}

type secret struct {
	Session           dbus.ObjectPath
	Parameters, Value []byte
	ContentType       string
}

func (m *Machine) secretsSession() (session dbus.ObjectPath, err error) {
	var ignored dbus.Variant
	err = m.secretsCall(secretsPath, "org.freedesktop.Secret.Service.OpenSession", "plain", dbus.MakeVariant("")).Store(&ignored, &session)
	return session, err
}

// LockKeyring locks it. No prompter runs here, so a prompt to unlock counts as dismissed.
func (m *Machine) LockKeyring() error {
	return m.secretsCall(secretsPath, "org.freedesktop.Secret.Service.Lock", []dbus.ObjectPath{loginCollection}).Err
}

// UnlockKeyring does what typing its password would.
func (m *Machine) UnlockKeyring() error {
	session, err := m.secretsSession()
	if err != nil {
		return err
	}
	return m.secretsCall(secretsPath, "org.gnome.keyring.InternalUnsupportedGuiltRiddenInterface.UnlockWithMasterPassword",
		loginCollection, secret{session, []byte{}, []byte(Password), "text/plain"}).Err
}

// Secrets returns the value of every entry in the keyring.
func (m *Machine) Secrets() ([]string, error) {
	session, err := m.secretsSession()
	if err != nil {
		return nil, err
	}
	var items []dbus.ObjectPath
	if err := m.secretsCall(loginCollection, "org.freedesktop.Secret.Collection.SearchItems", map[string]string{}).Store(&items); err != nil {
		return nil, err
	}
	var values []string
	for _, item := range items {
		var s secret
		if err := m.secretsCall(item, "org.freedesktop.Secret.Item.GetSecret", session).Store(&s); err != nil {
			return nil, err
		}
		values = append(values, string(s.Value))
	}
	return values, nil
}
