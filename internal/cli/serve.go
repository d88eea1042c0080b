package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"

	"latchkey/handlers"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/https"
	"latchkey/internal/portal"
	"latchkey/views/locale"
)

type serveCommand struct{}

func (serveCommand) Run(ctx context.Context, in *invocation) (err error) {
	cfg, err := in.config()
	if err != nil {
		return err
	}

	listener, err := listen(ctx, cfg.Listen, "listen")
	if err != nil {
		return err
	}
	defer listener.Close()
	if strings.HasSuffix(cfg.Listen, ":0") {
		cfg.Listen = listener.Addr().String()
	}
	if cfg.Value("base-url").Text == "" {
		cfg.BaseURL = cfg.LocalURL(listener.Addr().(*net.TCPAddr).Port)
	}

	log := in.logger(cfg)
	// zitadel/oidc writes each refused request to the default logger, with what was sent.
	slog.SetDefault(slog.New(slog.DiscardHandler))
	p, err := in.open(ctx, cfg, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, p.Close()) }()

	return serve(ctx, p, listener, in.stdout)
}

func serve(ctx context.Context, p *portal.Portal, listener net.Listener, stdout io.Writer) error {
	cfg := p.Config
	if err := p.Settings.CheckStart(ctx); err != nil {
		return err
	}
	setup, err := p.Accounts.FirstAdminLink(ctx)
	if err != nil {
		return err
	}
	if cfg.Serving.MetricsListen != "" {
		metrics, err := listen(ctx, cfg.Serving.MetricsListen, "metrics-listen")
		if err != nil {
			return err
		}
		p.Log.Info("serving metrics", "address", metrics.Addr().String())
		defer background(ctx, func(ctx context.Context) {
			if err := serveUntil(ctx, newServer(handlers.Metrics(p), p.Log), metrics, p.Log); err != nil {
				p.Log.Error("metrics are no longer served", "error", err)
			}
		})()
	}
	server := newServer(handlers.New(p), p.Log)
	certificates := https.Config(cfg, p.Now, p.Log)
	server.TLSConfig = certificates
	p.Log.Info("listening", "address", listener.Addr().String(), "data_dir", cfg.DataDir)
	if err := logWarnings(ctx, p); err != nil {
		return err
	}
	defer background(ctx, func(ctx context.Context) { https.Watch(ctx, certificates, cfg, p.Now, p.Log) })()
	announce(stdout, cfg, setup)
	// The workers outlast the last request, which may still queue mail.
	defer background(context.WithoutCancel(ctx), p.Run)()
	return serveWhileCurrent(ctx, p, server, listener)
}

// serveWhileCurrent also ends when another release migrates the database.
func serveWhileCurrent(ctx context.Context, p *portal.Portal, server *http.Server, listener net.Listener) error {
	var outdated error
	stopWatching := background(ctx, func(ctx context.Context) {
		if outdated = p.WatchFormat(ctx); outdated != nil {
			// Requests in hand are cut off too, as their answers could be wrong.
			_ = server.Close()
		}
	})
	err := serveUntil(ctx, server, listener, p.Log)
	stopWatching()
	return cmp.Or(outdated, err)
}

func logWarnings(ctx context.Context, p *portal.Portal) error {
	for _, warning := range p.Languages.Warnings {
		p.Log.Warn(warning)
	}
	warnings, err := p.Monitor.StartWarnings(ctx)
	for _, warning := range warnings {
		p.Log.Warn(locale.English().Text(warning))
	}
	return err
}

func announce(w io.Writer, cfg config.Config, setup string) {
	fmt.Fprintf(w, "%s is running. Open %s\n", cfg.Name, cfg.Link("/", nil))
	if cfg.SMTP.Host == "" {
		fmt.Fprintln(w, "Mail is printed here instead of being sent. Name a mail server on the settings page to send it.")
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
