package managed

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"howett.net/plist"
)

func TestAUsersProfileIsLaidOverTheComputers(t *testing.T) {
	folder := t.TempDir()
	write := func(dir string, format int, values map[string]any) {
		data, err := plist.Marshal(values, format)
		if err != nil || os.MkdirAll(dir, 0o700) != nil || os.WriteFile(filepath.Join(dir, "app.plist"), data, 0o600) != nil {
			t.Fatal("cannot write the fixture", err)
		}
	}
	write(folder, plist.BinaryFormat, map[string]any{"grace": "5s", "shared_machine": true, "PayloadUUID": "x"})
	write(filepath.Join(folder, "alice"), plist.XMLFormat, map[string]any{"grace": "9s", "sign_out_on": []string{"lock"}})

	for user, want := range map[string]string{"alice": "map[grace:9s shared_machine:true sign_out_on:[lock]]", "bob": "map[grace:5s shared_machine:true]"} {
		if got, err := Read(folder, user, "app"); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, %v", user, got, err)
		}
	}
}
