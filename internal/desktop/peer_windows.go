package desktop

import (
	"encoding/binary"
	"errors"
	"net"
	"unsafe"

	"golang.org/x/sys/windows"
)

var getTCPTable = windows.NewLazySystemDLL("iphlpapi.dll").NewProc("GetExtendedTcpTable")

// PeerIsAnotherUser reports whether the OS says that another user owns the far
// end of a loopback connection. Where it does not tell, it is false.
func PeerIsAnotherUser(conn net.Conn) bool {
	peer, ok := conn.RemoteAddr().(*net.TCPAddr)
	ours, _ := conn.LocalAddr().(*net.TCPAddr)
	if !ok {
		return false
	}
	pid := socketOwner(peer.Port, ours.Port)
	if pid == 0 {
		return false
	}
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, pid)
	if err != nil {
		return errors.Is(err, windows.ERROR_ACCESS_DENIED)
	}
	defer func() { _ = windows.CloseHandle(process) }()
	var token windows.Token
	if err := windows.OpenProcessToken(process, windows.TOKEN_QUERY, &token); err != nil {
		return errors.Is(err, windows.ERROR_ACCESS_DENIED)
	}
	defer func() { _ = token.Close() }()
	them, theirErr := token.GetTokenUser()
	us, ourErr := windows.GetCurrentProcessToken().GetTokenUser()
	return theirErr == nil && ourErr == nil && !them.User.Sid.Equals(us.User.Sid)
}

func socketOwner(localPort, remotePort int) uint32 {
	const ownerPIDConnections, rowSize = 4, 24
	table := make([]byte, 64<<10)
	for {
		size := uint32(len(table))
		code, _, _ := getTCPTable.Call(uintptr(unsafe.Pointer(&table[0])), uintptr(unsafe.Pointer(&size)), 0, windows.AF_INET, ownerPIDConnections, 0)
		if code == 0 {
			break
		}
		if windows.Errno(code) != windows.ERROR_INSUFFICIENT_BUFFER {
			return 0
		}
		table = make([]byte, 2*size)
	}
	// A row is: state, local address and port, remote address and port, process.
	for i := range int(binary.LittleEndian.Uint32(table)) {
		row := table[4+i*rowSize:]
		if row[4] == 127 && int(binary.BigEndian.Uint16(row[8:])) == localPort && int(binary.BigEndian.Uint16(row[16:])) == remotePort {
			return binary.LittleEndian.Uint32(row[20:])
		}
	}
	return 0
}
