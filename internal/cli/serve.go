package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"latchkey/handlers"
	"latchkey/internal/config"
)

// shutdownGrace is under the ten seconds that container runtimes allow.
const shutdownGrace = 8 * time.Second

type serveCommand struct{}

func (serveCommand) Run(ctx context.Context, in *invocation) (err error) {
	cfg, err := in.config()
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	// After the first signal, a second one ends the process at once.
	context.AfterFunc(ctx, stop)

	listener, err := listen(ctx, cfg.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	if in.settings.BaseURL == "" {
		cfg.BaseURL = config.LocalURL(listener.Addr().(*net.TCPAddr).Port)
	}

	log := in.logger()
	// zitadel/oidc writes each refused request to the default logger, with what was sent.
	slog.SetDefault(slog.New(slog.DiscardHandler))
	p, err := in.open(ctx, cfg, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, p.Close()) }()

	setup, err := p.Accounts.FirstAdminLink(ctx)
	if err != nil {
		return err
	}
	server := newServer(handlers.New(p), log)
	log.Info("listening", "address", listener.Addr().String(), "data_dir", cfg.DataDir)
	announce(in.stdout, cfg, setup)
	// The workers outlast the last request, which may still queue mail.
	defer background(context.WithoutCancel(ctx), func(ctx context.Context) { p.Run(ctx) })()
	return serveUntil(ctx, server, listener, log)
}

func listen(ctx context.Context, addr string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("%s is already in use; stop the program that has it, or choose another port with --listen or LATCHKEY_LISTEN", addr)
	case err != nil:
		return nil, fmt.Errorf("%w; choose another address with --listen or LATCHKEY_LISTEN", err)
	}
	return listener, nil
}

func newServer(handler http.Handler, log *slog.Logger) *http.Server {
	return &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      60 * time.Second,
		IdleTimeout:       2 * time.Minute,
		// Room for the cookies of a protected app, which proxies pass along.
		MaxHeaderBytes: 32 << 10,
		ErrorLog:       slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
}

func announce(w io.Writer, cfg config.Config, setup string) {
	fmt.Fprintf(w, "%s is running. Open %s\n", cfg.Name, cfg.Link("/", nil))
	if cfg.SMTP.Host == "" {
		fmt.Fprintln(w, "Mail is printed here instead of being sent. Set LATCHKEY_SMTP_HOST to send it.")
	}
	if setup != "" {
		fmt.Fprintf(w, "There is no administrator yet. This link creates one, and works until it is used or the server restarts:\n%s\n", setup)
	}
}

// background starts work and returns a function that stops it and waits for it.
func background(ctx context.Context, work func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { work(ctx) })
	return func() {
		cancel()
		running.Wait()
	}
}

// serveUntil serves until ctx ends, then lets the requests in hand finish.
func serveUntil(ctx context.Context, server *http.Server, listener net.Listener, log *slog.Logger) error {
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	log.Info("shutting down")
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		log.Warn("cutting off unfinished requests", "error", err)
		return server.Close()
	}
	return nil
}
