// Package web is the edge that every page passes: headers, limits on input, CSRF,
// the guards, and the mapping of refusals to answers.
package web

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"latchkey/db"
	"latchkey/internal/ops/signin"
	"latchkey/internal/portal"
	"latchkey/session"
)

// Handler answers a request that its guard has let through.
type Handler func(*Request) error

// Route is one line of the route table. Its zero Guard is SignedIn.
type Route struct {
	Method string
	Path   string
	Guard  Guard
	Handle Handler
	// Visitors, if set, answers in place of guard and handler when there is no session.
	Visitors Handler
	// Upload, if set, is how many bytes of files the form may carry.
	Upload int64
	// Bare, if set, makes a handler of a Machine route that bypasses Echo, for any method.
	Bare func(*portal.Portal) http.Handler
}

// OrVisitors returns the route with a handler for those who have no session.
func (route Route) OrVisitors(handle Handler) Route {
	route.Visitors = handle
	return route
}

// WithUpload returns the route taking files of up to size bytes.
func (route Route) WithUpload(size int64) Route {
	route.Upload = size
	return route
}

func (route Route) serve(r *Request) error {
	if route.Visitors != nil {
		signedIn, err := r.SignedIn()
		if err != nil {
			return err
		}
		if !signedIn {
			return route.Visitors(r)
		}
	}
	return route.Guard.apply(r, route.Handle)
}

// Request is one request to a page, with the portal that answers it.
type Request struct {
	echo.Context
	Portal *portal.Portal
	Jar    session.Jar
	// Ctx carries the client's address and browser to the operations.
	Ctx context.Context
	// Return is the checked destination, or empty.
	Return string
	// Principal is set by the guards that need a session, and by SignedIn.
	Principal db.Principal
	// Challenge is set by the Challenged guard.
	Challenge signin.Challenge
	// Once is set by a handler whose address works only once.
	Once bool

	sessionLanguage *string
}

// Edge mounts routes on Echo.
type Edge struct {
	portal *portal.Portal
	jar    session.Jar
	csrf   echo.MiddlewareFunc
}

// NewEdge returns the edge of a portal.
func NewEdge(p *portal.Portal) *Edge {
	jar := session.Jar{Secure: p.Config.Secure(), Ring: p.Ring}
	return &Edge{portal: p, jar: jar, csrf: csrf(jar)}
}

func (e *Edge) request(c echo.Context) *Request {
	return &Request{Context: c, Portal: e.portal, Jar: e.jar, Ctx: c.Request().Context()}
}

// Mount adds a route behind the edge and its guard. A GET route answers HEAD too.
func (e *Edge) Mount(router *echo.Echo, route Route) {
	methods := []string{route.Method}
	if route.Method == http.MethodGet {
		methods = append(methods, http.MethodHead)
	}
	router.Match(methods, route.Path, func(c echo.Context) error {
		r := e.request(c)
		if route.Guard == Machine {
			return route.Handle(r)
		}
		return r.handleError(e.serve(r, route))
	})
}

func (e *Edge) serve(r *Request, route Route) error {
	r.readLanguage()
	if err := r.checkOrigin(); err != nil {
		return err
	}
	r.identify()
	if route.Upload == 0 {
		return e.accept(r, 0, route.serve)
	}
	// The guard goes first, so that only those whom it allows can send that much.
	return route.Guard.apply(r, func(r *Request) error { return e.accept(r, route.Upload, route.Handle) })
}

func (e *Edge) accept(r *Request, upload int64, next Handler) error {
	if err := r.readInput(upload); err != nil {
		return err
	}
	if err := r.expand(r.Request().Form); err != nil {
		return err
	}
	r.readAppLanguage()
	if err := r.readReturn(); err != nil {
		return err
	}
	return e.csrf(func(echo.Context) error { return next(r) })(r.Context)
}

// Fail answers what reaches Echo itself: unknown paths, wrong methods and panics.
func (e *Edge) Fail(err error, c echo.Context) {
	r := e.request(c)
	r.readLanguage()
	if err := r.handleError(err); err != nil {
		e.portal.Log.Debug("the error page was not delivered", "error", err)
	}
}
