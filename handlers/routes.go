package handlers

import (
	"net/http"

	"latchkey/handlers/web"
)

func get(path string, guard web.Guard, handle web.Handler) web.Route {
	return web.Route{Method: http.MethodGet, Path: path, Guard: guard, Handle: handle}
}

func post(path string, guard web.Guard, handle web.Handler) web.Route {
	return web.Route{Method: http.MethodPost, Path: path, Guard: guard, Handle: handle}
}

// Routes is every route, beside its guard.
func Routes() []web.Route {
	return []web.Route{
		get("/healthz", web.Machine, health),
		get("/static/:file", web.Machine, asset),
		get("/auth/me", web.Machine, me),
		get("/", web.Public, forVisitors(home)),

		get("/auth/register", web.Public, forVisitors(registerPage)),
		post("/auth/register", web.Public, register),
		get("/auth/email/verify", web.Public, verifyPage),
		post("/auth/email/verify", web.Public, resendVerification),
		post("/auth/email/resend", web.Public, resendVerification),
		post("/auth/email/confirm", web.Public, confirmEmail),

		get("/auth/login", web.Public, forVisitors(loginPage)),
		post("/auth/login", web.Public, login),
		post("/auth/logout", web.Public, logout),
		get("/auth/password/forgot", web.Public, forgotPage),
		post("/auth/password/forgot", web.Public, forgot),
		get("/auth/password/sent", web.Public, forgotSentPage),
		get("/auth/password/reset", web.Public, resetPage),
		post("/auth/password/reset", web.Public, reset),

		get("/auth/mfa", web.Challenged, challengePage),
		post("/auth/mfa/verify", web.Challenged, answer),
		post("/auth/mfa/challenge", web.Challenged, sendChallenge),
		get("/auth/mfa/recovery", web.Challenged, recoveryPage),
		post("/auth/mfa/recovery", web.Challenged, recoverWithCode),

		get("/auth/mfa/step-up", web.SignedIn, stepUpPage),
		post("/auth/mfa/step-up", web.SignedIn, stepUp),
		get("/auth/resume", web.SteppedUp, resumePage),

		get("/account", web.SignedIn, accountPage),
		get("/auth/password/change", web.SteppedUp, changePasswordPage),
		post("/auth/password/change", web.SteppedUp, changePassword),

		get("/auth/mfa/factors", web.SignedIn, factorsPage),
		post("/auth/mfa/:method/enroll", web.SteppedUp, enrol),
		get("/auth/mfa/:method/confirm", web.SteppedUp, enrolmentPage),
		post("/auth/mfa/:method/confirm", web.SteppedUp, confirmEnrolment),
		get("/auth/mfa/:method/qr.png", web.SteppedUp, enrolmentImage),
		post("/auth/mfa/factors/:id/remove", web.SteppedUp, removeFactor),
		post("/auth/mfa/recovery-codes/regenerate", web.SteppedUp, regenerateRecoveryCodes),
	}
}
