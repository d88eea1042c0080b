package handlers

import (
	"net/http"

	"latchkey/handlers/admin"
	"latchkey/handlers/api"
	"latchkey/handlers/forwardauth"
	"latchkey/handlers/oidc"
	"latchkey/handlers/web"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/directory"
	"latchkey/internal/ops/notify"
	"latchkey/internal/ops/openid"
	"latchkey/internal/ops/transfer"
	"latchkey/internal/portal"
)

func get(path string, guard web.Guard, handle web.Handler) web.Route {
	return web.Route{Method: http.MethodGet, Path: path, Guard: guard, Handle: handle}
}

func post(path string, guard web.Guard, handle web.Handler) web.Route {
	return web.Route{Method: http.MethodPost, Path: path, Guard: guard, Handle: handle}
}

func preflight(path string, handle web.Handler) web.Route {
	return web.Route{Method: http.MethodOptions, Path: path, Guard: web.Machine, Handle: handle}
}

func bare(path string, handler func(*portal.Portal) http.Handler) web.Route {
	return web.Route{Method: http.MethodGet, Path: path, Guard: web.Machine, Bare: handler}
}

// Routes is every route, beside its guard.
func Routes() []web.Route {
	provider := oidc.Endpoints()
	return []web.Route{
		get("/healthz", web.Machine, health),
		get("/static/:file", web.Machine, asset),
		get("/auth/me", web.Machine, me),
		get("/", web.Public, home),
		get("/apps", web.SignedIn, launcherPage),
		get("/apps/:id/icon", web.SignedIn, appIcon),

		bare(forwardauth.CaddyPath, forwardauth.ForCaddy),
		bare(forwardauth.NginxPath, forwardauth.ForNginx),
		bare(api.Path, api.Handler),
		get(web.EnterPath, web.SignedIn, forwardauth.Enter),
		get(web.NoCookiesPath, web.Public, forwardauth.NoCookies),
		get(web.ContinuePath, web.Public, web.Continue),

		get(oidc.DiscoveryPath, web.Machine, oidc.Discovery),
		get(oidc.OAuthDiscoveryPath, web.Machine, oidc.Discovery),
		get(oidc.OAuthDiscoveryPath+"/*", web.Machine, oidc.Discovery),
		get(oidc.KeysPath, web.Machine, provider),
		post(oidc.TokenPath, web.Machine, provider),
		get(oidc.UserInfoPath, web.Machine, provider),
		post(oidc.UserInfoPath, web.Machine, provider),
		post(oidc.RevokePath, web.Machine, provider),
		post(oidc.IntrospectPath, web.Machine, provider),
		post(oidc.DeviceAuthorizationPath, web.Machine, provider),
		preflight(oidc.TokenPath, provider),
		preflight(oidc.UserInfoPath, provider),
		preflight(oidc.RevokePath, provider),
		get(web.AuthorizePath, web.Public, oidc.Authorize),
		post(web.AuthorizePath, web.Machine, oidc.AsGet),
		get(web.LogoutPath, web.Public, oidc.Logout),
		post(web.LogoutPath, web.Machine, oidc.AsGet),
		post(oidc.ConfirmLogoutPath, web.Public, oidc.ConfirmLogout),
		get(openid.DevicePath, web.SignedIn, oidc.DevicePage),
		post(openid.DevicePath, web.SignedIn, oidc.ConfirmDevice),
		post(openid.DevicePath+"/approve", web.SignedIn, oidc.ApproveDevice),
		post(openid.DevicePath+"/deny", web.SignedIn, oidc.DenyDevice),

		get("/auth/register", web.Public, forVisitors(registerPage)),
		post("/auth/register", web.Public, register),
		get("/auth/email/verify", web.Public, byEmail.verifyPage),
		post("/auth/email/verify", web.Public, byEmail.resendSignup),
		post("/auth/email/resend", web.Public, byEmail.resendSignup),
		post("/auth/email/confirm", web.Public, byEmail.confirmSignup),

		get("/auth/login", web.Public, loginPage),
		post("/auth/login", web.Public, login),
		post("/auth/login/passkey", web.Public, loginWithPasskey),
		get(emailCodePath, web.Public, needEmailSignIn(emailCodePage)),
		post(emailCodePath, web.Public, needEmailSignIn(requestEmailCode)),
		post(emailCodePath+"/resend", web.Public, afterAsking(resendEmailCode)),
		get(confirmEmailCodePath, web.Public, afterAsking(enterEmailCodePage)),
		post(confirmEmailCodePath, web.Public, afterAsking(confirmEmailCode)),
		post("/auth/logout", web.Public, logout),
		get("/auth/password/forgot", web.Public, forgotPage),
		post("/auth/password/forgot", web.Public, forgot),
		get("/auth/password/sent", web.Public, forgotSentPage),
		get("/auth/password/reset", web.Public, resetPage),
		post("/auth/password/reset", web.Public, reset),

		post("/auth/providers/:name", web.Public, beginUpstream),
		get("/auth/providers/:name/callback", web.Public, upstreamCallback),
		get(upstreamPath, web.Public, upstreamPage),
		post(upstreamPath+"/send", web.Public, sendUpstreamCode),
		post(upstreamPath+"/confirm", web.Public, confirmUpstreamCode),

		get("/auth/mfa", web.Challenged, challengePage),
		post("/auth/mfa", web.Challenged, answer),
		post("/auth/mfa/verify", web.Challenged, answer),
		post("/auth/mfa/challenge", web.Challenged, sendChallenge),
		get("/auth/mfa/recovery", web.Challenged, recoveryPage),
		post("/auth/mfa/recovery", web.Challenged, recoverWithCode),

		get("/auth/mfa/step-up", web.Confirming, stepUpPage),
		post("/auth/mfa/step-up", web.Confirming, stepUp),
		get("/auth/resume", web.EnrollingSteppedUp, resumePage),

		get("/auth/mfa/factors", web.Enrolling, factorsPage),
		post("/auth/mfa/:method/enroll", web.EnrollingSteppedUp, enrol),
		get("/auth/mfa/:method/confirm", web.EnrollingSteppedUp, enrolmentPage),
		post("/auth/mfa/:method/confirm", web.EnrollingSteppedUp, confirmEnrolment),
		post("/auth/mfa/:method/resend", web.EnrollingSteppedUp, resendEnrolment),
		get("/auth/mfa/:method/qr.png", web.EnrollingSteppedUp, enrolmentImage),
		post("/auth/mfa/factors/:id", web.SignedIn, updateFactor),
		post("/auth/mfa/factors/:id/move", web.SteppedUp, moveFactor),
		post("/auth/mfa/factors/:id/remove", web.SteppedUp, removeFactor),
		post("/auth/mfa/recovery-codes/regenerate", web.SteppedUp, regenerateRecoveryCodes),

		get("/account", web.SignedIn, accountPage),
		post("/account/name", web.SignedIn, rename),
		post("/account/language", web.SignedIn, setLanguage),
		get("/auth/password/change", web.SteppedUp, changePasswordPage),
		post("/auth/password/change", web.SteppedUp, changePassword),
		post("/auth/password/remove", web.SteppedUp, removePassword),

		get("/account/email", web.SignedIn, byEmail.contactPage),
		post("/account/email", web.SteppedUp, byEmail.propose),
		post("/account/email/resend", web.SignedIn, byEmail.resend),
		post("/account/email/confirm", web.SignedIn, byEmail.confirm),

		get("/auth/phone/verify", web.SignedIn, needSMS(byPhone.contactPage)).OrVisitors(phoneSignup(byPhone.verifyPage)),
		post("/auth/phone/send-code", web.SteppedUp, needSMS(byPhone.propose)).OrVisitors(phoneSignup(byPhone.resendSignup)),
		post("/auth/phone/resend", web.SignedIn, needSMS(byPhone.resend)).OrVisitors(phoneSignup(byPhone.resendSignup)),
		post("/auth/phone/verify", web.SignedIn, needSMS(byPhone.confirm)).OrVisitors(phoneSignup(byPhone.confirmSignup)),
		post("/auth/phone/remove", web.SteppedUp, removePhone),

		get("/account/sessions", web.SignedIn, sessionsPage),
		post("/account/sessions/:id/end", web.SteppedUp, endSession),
		post("/account/sessions/end-others", web.SteppedUp, endOtherSessions),
		post("/account/trusted/:id/end", web.SteppedUp, distrust),
		get(tokensPath, web.SignedIn, tokensPage),
		post(tokensPath, web.SteppedUp, addToken),
		post(tokensPath+"/:id/remove", web.SteppedUp, removeToken),
		get("/account/apps", web.SignedIn, connectionsPage),
		post("/account/apps/:id/disconnect", web.SteppedUp, disconnect),
		get(linksPath, web.SignedIn, linksPage),
		post(linksPath+"/:name/link", web.SteppedUp, beginLink),
		post(linksPath+"/:name/unlink", web.SteppedUp, unlink),
		get(confirmLinkPath, web.SteppedUp, confirmLinkPage),
		post(confirmLinkPath, web.SteppedUp, confirmLink),
		get("/account/activity", web.SignedIn, activityPage),
		get("/account/data", web.SignedIn, dataPage),
		post("/account/export", web.SteppedUp, export),
		post("/account/delete", web.SteppedUp, deleteAccount),

		get("/admin/setup", web.Public, setupPage),
		post("/admin/setup", web.Public, addFirstAdmin),
		post("/admin/setup/me", web.Enrolling, becomeFirstAdmin),

		get("/admin", web.Admin, admin.Overview),
		get("/admin/settings", web.Admin, admin.Settings),
		get("/admin/settings/preview.css", web.Admin, admin.PreviewStyle),
		get("/admin/settings/appearance", web.AdminSteppedUp, admin.Appearance.Page),
		post("/admin/settings/appearance", web.AdminSteppedUp, admin.Appearance.Submit).WithUpload(admin.SettingsUpload),
		get("/admin/settings/mail", web.AdminSteppedUp, admin.Mail.Page),
		post("/admin/settings/mail", web.AdminSteppedUp, admin.Mail.Submit),
		get("/admin/settings/sms", web.AdminSteppedUp, admin.SMS.Page),
		post("/admin/settings/sms", web.AdminSteppedUp, admin.SMS.Submit),
		get("/admin/settings/registration", web.AdminSteppedUp, admin.Registration.Page),
		post("/admin/settings/registration", web.AdminSteppedUp, admin.Registration.Submit),
		get("/admin/settings/sign-in", web.AdminSteppedUp, admin.SignIn.Page),
		post("/admin/settings/sign-in", web.AdminSteppedUp, admin.SignIn.Submit),
		get("/admin/settings/mfa", web.AdminSteppedUp, admin.Factors.Page),
		post("/admin/settings/mfa", web.AdminSteppedUp, admin.Factors.Submit),
		get("/admin/settings/sessions", web.AdminSteppedUp, admin.Sessions.Page),
		post("/admin/settings/sessions", web.AdminSteppedUp, admin.Sessions.Submit),
		get("/admin/settings/ldap", web.AdminSteppedUp, admin.LDAP),
		post("/admin/settings/ldap", web.AdminSteppedUp, admin.SubmitLDAP),
		post("/admin/settings/ldap/sync", web.AdminSteppedUp, admin.SyncLDAP),
		get("/admin/users", web.Admin, admin.Users),
		get("/admin/users/new", web.AdminSteppedUp, admin.NewUser),
		post("/admin/users/new", web.AdminSteppedUp, admin.AddUser),
		get("/admin/users/invite", web.Admin, admin.NewInvitation),
		post("/admin/users/invite", web.AdminSteppedUp, admin.Invite),
		get("/admin/users/import", web.AdminSteppedUp, admin.ImportPage),
		post("/admin/users/import", web.AdminSteppedUp, admin.Import).WithUpload(transfer.MaxSize),
		get("/admin/users/import/:id", web.Admin, admin.Upload),
		post("/admin/users/import/:id/confirm", web.AdminSteppedUp, admin.ConfirmUpload),
		post("/admin/users/import/:id/discard", web.AdminSteppedUp, admin.DiscardUpload),
		get("/admin/users/:id", web.Admin, admin.User),
		post("/admin/users/:id", web.AdminSteppedUp, admin.EditUser),
		post("/admin/users/:id/groups", web.AdminSteppedUp, admin.SetGroups),
		post("/admin/users/:id/enforce", web.AdminSteppedUp, admin.EnforceForUser),
		post("/admin/users/:id/reset-link", web.AdminSteppedUp, admin.Link(notify.PasswordLink)),
		post("/admin/users/:id/enrol-link", web.AdminSteppedUp, admin.Link(notify.EnrolmentLink)),
		post("/admin/users/:id/ldap-link", web.AdminSteppedUp, admin.LinkEntry),
		post("/admin/users/:id/ldap-unlink", web.AdminSteppedUp, admin.Act((*directory.Directory).UnlinkEntry)),
		post("/admin/users/:id/unlink-providers", web.AdminSteppedUp, admin.Act((*directory.Directory).UnlinkProviders)),
		post("/admin/users/:id/promote", web.AdminSteppedUp, admin.Act((*directory.Directory).Promote)),
		post("/admin/users/:id/demote", web.AdminSteppedUp, admin.Demote),
		post("/admin/users/:id/disable", web.AdminSteppedUp, admin.Act((*directory.Directory).Disable)),
		post("/admin/users/:id/enable", web.AdminSteppedUp, admin.Act((*directory.Directory).Enable)),
		post("/admin/users/:id/sign-out", web.AdminSteppedUp, admin.Act((*directory.Directory).SignOut)),
		post("/admin/users/:id/lift-limits", web.AdminSteppedUp, admin.Act((*directory.Directory).LiftLimits)),
		post("/admin/users/:id/reset-mfa", web.AdminSteppedUp, admin.Act((*directory.Directory).ResetFactors)),
		post("/admin/users/:id/delete", web.AdminSteppedUp, admin.DeleteUser),
		get("/admin/groups", web.Admin, admin.Groups),
		post("/admin/groups", web.AdminSteppedUp, admin.AddGroup),
		get("/admin/groups/:name", web.Admin, admin.Group),
		post("/admin/groups/:name", web.AdminSteppedUp, admin.EditGroup),
		post("/admin/groups/:name/members", web.AdminSteppedUp, admin.AddMember),
		post("/admin/groups/:name/members/:id/remove", web.AdminSteppedUp, admin.RemoveMember),
		post("/admin/groups/:name/enforce", web.AdminSteppedUp, admin.EnforceForGroup),
		post("/admin/groups/:name/remove", web.AdminSteppedUp, admin.RemoveGroup),
		get("/admin/apps", web.Admin, admin.Apps),
		get("/admin/apps/new", web.Admin, admin.NewApp),
		post("/admin/apps/new", web.AdminSteppedUp, admin.AddApp),
		get("/admin/apps/:id", web.Admin, admin.App),
		post("/admin/apps/:id", web.AdminSteppedUp, admin.EditApp),
		post("/admin/apps/:id/rotate-secret", web.AdminSteppedUp, admin.RotateSecret),
		post("/admin/apps/:id/remove", web.AdminSteppedUp, admin.RemoveApp),
		get("/admin/apps/:id/icon", web.AdminSteppedUp, admin.IconPage),
		post("/admin/apps/:id/icon", web.AdminSteppedUp, admin.SetIcon).WithUpload(apps.MaxIcon),
		post("/admin/apps/:id/icon/remove", web.AdminSteppedUp, admin.RemoveIcon),
		post("/admin/tokens/:id/remove", web.AdminSteppedUp, admin.RemoveToken),
		get("/admin/providers", web.Admin, admin.Providers),
		get("/admin/providers/new", web.AdminSteppedUp, admin.NewProvider),
		post("/admin/providers/new", web.AdminSteppedUp, admin.AddProvider),
		get("/admin/providers/:name/edit", web.AdminSteppedUp, admin.Provider),
		post("/admin/providers/:name/edit", web.AdminSteppedUp, admin.EditProvider),
		post("/admin/providers/:name/test", web.AdminSteppedUp, admin.TestProvider),
		post("/admin/providers/:name/remove", web.AdminSteppedUp, admin.RemoveProvider),
		get("/admin/api-keys", web.AdminSteppedUp, admin.APIKeys),
		post("/admin/api-keys", web.AdminSteppedUp, admin.AddAPIKey),
		post("/admin/api-keys/:name/remove", web.AdminSteppedUp, admin.RemoveAPIKey),
		get("/admin/audit", web.Admin, admin.Audit),
		get("/admin/audit.csv", web.Admin, admin.ExportAudit),
		get("/admin/outbox", web.Admin, admin.Outbox),
		post("/admin/outbox/test", web.AdminSteppedUp, admin.SendTest),
		post("/admin/outbox/retry", web.AdminSteppedUp, admin.RetryMessages),
		post("/admin/outbox/:id/retry", web.AdminSteppedUp, admin.RetryMessage),
		get("/admin/webhooks", web.AdminSteppedUp, admin.Webhooks),
		post("/admin/webhooks", web.AdminSteppedUp, admin.AddWebhook),
		post("/admin/webhooks/:id/remove", web.AdminSteppedUp, admin.RemoveWebhook),
	}
}
