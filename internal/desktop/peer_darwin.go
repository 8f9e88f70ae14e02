package desktop

import "net"

// PeerIsAnotherUser is always false: macOS does not tell who owns a TCP connection without cgo.
func PeerIsAnotherUser(net.Conn) bool { return false }
