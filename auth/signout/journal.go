package signout

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"signoff/auth/problem"
	"signoff/auth/state"
	"signoff/auth/vault"
	"signoff/internal/statefile"
)

// Journal is the files of one realm's pending sign-out and of its last receipt.
type Journal struct{ Dir, Issuer string }

func (j Journal) path() string {
	return filepath.Join(j.Dir, "pending-"+vault.Key(j.Issuer)+".json")
}

// Pending reports whether there is a record, and leaves it as it is.
func (j Journal) Pending() bool {
	_, err := os.Stat(j.path())
	return err == nil
}

// Read returns nil if no sign-out is pending. A record that cannot be
// understood is set aside, so that it blocks nothing and is reported once.
func (j Journal) Read() (*Record, error) {
	var rec Record
	found, err := statefile.Read(j.path(), recordVersion, &rec)
	if found && (rec.Order.Scope == "" || slices.Contains(rec.Sessions, nil)) {
		found, err = false, statefile.ErrFormat
	}
	if errors.Is(err, statefile.ErrFormat) {
		err = cmp.Or(os.Rename(j.path(), j.path()+".unreadable"), errors.New("the record of an unfinished sign-out is unreadable"))
	}
	switch {
	case err != nil:
		return nil, problem.New(problem.StateFile, err)
	case !found:
		return nil, nil
	}
	return &rec, nil
}

func (j Journal) write(rec *Record) error {
	rec.Version, rec.Issuer = recordVersion, j.Issuer
	if err := statefile.Write(j.path(), rec); err != nil {
		return problem.New(problem.StateFile, err)
	}
	return nil
}

// Clear removes the record.
func (j Journal) Clear() error {
	if err := statefile.Remove(j.path()); err != nil {
		return problem.New(problem.StateFile, err)
	}
	return nil
}

const receiptVersion = 1

type storedReceipt struct {
	Version int           `json:"version"`
	Receipt state.Receipt `json:"receipt"`
}

func (j Journal) receiptPath() string {
	return filepath.Join(j.Dir, "receipt-"+vault.Key(j.Issuer)+".json")
}

// keep stores the receipt for the helpdesk. On any machine it says nothing of the person.
func (j Journal) keep(receipt state.Receipt) error {
	receipt = receipt.Anonymised()
	receipt.User = nil
	return statefile.Write(j.receiptPath(), storedReceipt{receiptVersion, receipt})
}

// LastReceipt is nil if there is none that can be read.
func (j Journal) LastReceipt() *state.Receipt {
	var stored storedReceipt
	if found, _ := statefile.Read(j.receiptPath(), receiptVersion, &stored); !found {
		return nil
	}
	return &stored.Receipt
}
