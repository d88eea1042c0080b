package ldap

import (
	"errors"
	"net"
	"sync/atomic"
)

// The most bytes that one connection reads. The library would take 2 GiB in each of any number of messages.
const (
	lookupBytes = 16 << 20
	syncBytes   = 1 << 30
)

var errTooLarge = errors.New("its answers are too large; narrow the base DN or the filter")

// readBudget is how much more a connection may read. The library reads in a goroutine of its own.
type readBudget struct{ left atomic.Int64 }

func (b *readBudget) spent() bool { return b.left.Load() < 0 }

// budgetedConn fails once it has read more than its budget.
type budgetedConn struct {
	net.Conn
	budget *readBudget
}

func (c budgetedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if c.budget.left.Add(-int64(n)) < 0 {
		return 0, errTooLarge
	}
	return n, err
}
