package desktop

import (
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
)

// PeerIsAnotherUser reports whether the OS says that another user owns the far
// end of a loopback connection. Where it does not tell (WSL, say), it is false.
func PeerIsAnotherUser(conn net.Conn) bool {
	peer, ok := conn.RemoteAddr().(*net.TCPAddr)
	ours, _ := conn.LocalAddr().(*net.TCPAddr)
	if !ok {
		return false
	}
	for _, file := range []string{"/proc/net/tcp", "/proc/net/tcp6"} {
		table, _ := os.ReadFile(file)
		for line := range strings.Lines(string(table)) {
			// The columns are: slot, local, remote, state, queues, timer, retries, uid.
			f := strings.Fields(line)
			if len(f) > 7 && strings.HasSuffix(f[1], procAddr(peer)) && strings.HasSuffix(f[2], procAddr(ours)) && f[3] != timeWait {
				return f[7] != strconv.Itoa(os.Geteuid())
			}
		}
	}
	return false
}

const timeWait = "06"

// procAddr is an IPv4 address as /proc spells it, which also ends its IPv6-mapped form.
func procAddr(a *net.TCPAddr) string {
	return fmt.Sprintf("%08X:%04X", binary.NativeEndian.Uint32(a.IP.To16()[12:]), a.Port)
}
