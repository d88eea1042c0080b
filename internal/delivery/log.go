package delivery

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"unicode"
)

// Log prints messages instead of sending them. It is safe for concurrent use.
type Log struct {
	mu sync.Mutex
	w  io.Writer
}

// NewLog returns a Log that prints to w.
func NewLog(w io.Writer) *Log {
	return &Log{w: w}
}

// SendMail prints the text of m in one write. The frame has no sides, so that
// codes and links can be copied and clicked.
func (l *Log) SendMail(_ context.Context, m Mail) error {
	rule := strings.Repeat("=", 72)
	frame := fmt.Sprintf("\n%s\nTo:      %s\nSubject: %s\n%s\n%s\n%s\n",
		rule, m.To, m.Subject, strings.Repeat("-", len(rule)), strings.TrimSpace(m.Text), rule)
	l.mu.Lock()
	defer l.mu.Unlock()
	_, err := io.WriteString(l.w, strings.Map(dropControl, frame))
	return err
}

// dropControl keeps text that a visitor chose from steering the terminal.
func dropControl(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return -1
	}
	return r
}
