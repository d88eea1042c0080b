package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// interruptible ends a read of r when ctx does, as Ctrl-C is caught and would leave it waiting.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}

// readSecretLine reads one line, keeping its spaces, or refuses with usage. The limit is far past
// the longest secret allowed, so input that it cuts short is still refused.
func (in *invocation) readSecretLine(ctx context.Context, usage string) (string, error) {
	input, err := io.ReadAll(io.LimitReader(interruptible(ctx, in.stdin), 8<<10))
	if err != nil {
		return "", fmt.Errorf("read standard input: %w", err)
	}
	line := strings.TrimRight(string(input), "\r\n")
	if line == "" || strings.ContainsAny(line, "\r\n") {
		return "", usageError{errors.New(usage)}
	}
	return line, nil
}
