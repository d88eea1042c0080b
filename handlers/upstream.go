package handlers

import (
	"net/http"
	"net/url"
	"slices"

	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/identities"
	"latchkey/views"
)

// upstreamPath is the step between a provider's answer and a session, where there is one.
const upstreamPath = "/auth/upstream"

// providerButtons returns the providers that a page offers, and lets its forms lead to them.
func providerButtons(r *web.Request, signupOnly bool) (views.ProviderButtonsData, error) {
	offers, err := r.Portal.Identities.Offers(r.Ctx)
	d := views.ProviderButtonsData{Again: r.Checked("again"), EnrolmentToken: r.Field("enrol")}
	for _, offer := range offers {
		if offer.Signup || !signupOnly {
			d.Providers = append(d.Providers, views.Option{Value: offer.Name, Label: offer.Label})
			r.AllowFormsElsewhere()
		}
	}
	r.ShortenRepeated(len(d.Providers))
	return d, err
}

func beginUpstream(r *web.Request) error {
	o := identities.Options{Remember: r.Checked("remember"), Destination: r.Return, EnrolmentToken: r.Field("enrol"), Again: r.Checked("again")}
	to, err := r.Portal.Identities.Begin(r.Ctx, r.Param("name"), o, r.SessionToken())
	if err != nil {
		logUpstream(r, err)
		return showLogin(r, err)
	}
	return r.Redirect(http.StatusSeeOther, to)
}

func upstreamCallback(r *web.Request) error {
	if r.Request().Method == http.MethodHead {
		return r.NoContent(http.StatusOK)
	}
	r.Once = true
	out, err := r.Portal.Identities.Callback(r.Ctx, signInInput(r), r.Param("name"), r.QueryParams())
	logUpstream(r, err)
	return proceedUpstream(r, out, err)
}

// logUpstream tells the operator, as the person who sees the refusal can seldom mend its cause.
// It leaves out those that a stranger can cause without limit.
func logUpstream(r *web.Request, err error) {
	if refusal := fault.As(err); refusal != nil && !slices.Contains([]fault.Kind{fault.KindGone, fault.KindNotFound, fault.KindLimited}, refusal.Kind) {
		r.Portal.Log.Warn("a sign-in through a provider failed", "provider", r.Param("name"), "reason", refusal)
	}
}

func proceedUpstream(r *web.Request, out identities.Outcome, refusal error) error {
	if err := restoreDestination(r, out.Options); err != nil {
		return err
	}
	switch {
	case refusal != nil:
		return showUpstreamFailure(r, out, refusal)
	case out.SignIn != nil:
		return proceed(r, *out.SignIn)
	case out.Linked:
		return r.RedirectWithNotice(views.NoticeLinked, linksPath)
	case out.Linking:
		return redirectWithTicket(r, confirmLinkPath, url.Values{"ticket": {out.Ticket}})
	}
	return redirectWithTicket(r, upstreamPath, url.Values{"ticket": {out.Ticket}})
}

// redirectWithTicket leaves out the destination, which the ticket has.
func redirectWithTicket(r *web.Request, path string, query url.Values) error {
	return r.Redirect(http.StatusSeeOther, r.Href(path+"?"+query.Encode()))
}

// restoreDestination checks it again, since its app may be gone.
func restoreDestination(r *web.Request, o identities.Options) (err error) {
	r.Return, err = r.Destination(o.Destination)
	return err
}

// showUpstreamFailure says what happened on the page that the person left, as they left it.
func showUpstreamFailure(r *web.Request, out identities.Outcome, refusal error) error {
	signedIn, err := r.SignedIn()
	switch {
	case err != nil:
		return err
	case signedIn && out.Linking:
		return showLinks(r, refusal)
	case signedIn && !out.Again:
		return r.ShowError(refusal, views.Next{Path: "/account", Label: "action.go_to_account"})
	}
	form := url.Values{"enrol": {out.EnrolmentToken}}
	if signedIn {
		form.Set("again", "1")
	}
	if out.Remember {
		form.Set("remember", "on")
	}
	r.Request().Form, r.Request().PostForm = form, form
	return showLogin(r, refusal)
}

func upstreamPage(r *web.Request) error { return showUpstreamStep(r, nil) }

func showUpstreamStep(r *web.Request, refusal error) error {
	ticket := r.Field("ticket")
	step, err := r.Portal.Identities.Step(r.Ctx, ticket, r.Field("email"))
	if err != nil {
		return proceedUpstream(r, identities.Outcome{Options: step.Options}, err)
	}
	if err := restoreDestination(r, step.Options); err != nil {
		return err
	}
	signInToLink := url.Values{"rd": {r.Href(confirmLinkPath + "?" + url.Values{"ticket": {ticket}}.Encode())}}
	if step.EnrolmentToken != "" {
		signInToLink.Set("enrol", step.EnrolmentToken)
	}
	d := views.UpstreamStep{Ticket: ticket, Provider: step.Provider, Identity: step.Identity, SignInQuery: signInToLink.Encode()}
	if step.Code == nil {
		r.AllowFormsElsewhere()
		return r.Show(web.With(views.UpstreamUnlinked, views.UpstreamUnlinkedData{
			UpstreamStep: d, Name: step.Name, Holder: string(step.Holder), EnrolmentToken: step.EnrolmentToken, Remember: step.Remember,
		}), refusal)
	}
	policy := r.Portal.Accounts.CodePolicy(accounts.Email)
	return r.Show(web.With(views.UpstreamCode, views.UpstreamCodeData{
		UpstreamStep: d, StepUp: step.Code.StepUp, Address: step.Code.Address, Sent: step.Code.Sent, ResendIn: step.Code.ResendIn,
		CodeLength: policy.Length, Life: policy.Life,
	}), refusal)
}

func sendUpstreamCode(r *web.Request) error {
	if err := r.Portal.Identities.SendCode(r.Ctx, r.Field("ticket"), r.Field("email")); err != nil {
		return showUpstreamStep(r, err)
	}
	r.SetNotice(views.NoticeCodeSent)
	return redirectWithTicket(r, upstreamPath, url.Values{"ticket": {r.Field("ticket")}, "email": {r.Field("email")}})
}

func confirmUpstreamCode(r *web.Request) error {
	out, err := r.Portal.Identities.ConfirmCode(r.Ctx, signInInput(r), r.Field("ticket"), r.Field("email"), r.Field("code"))
	if fault.Is(err, fault.KindInvalid) || fault.Is(err, fault.KindUnproved) || fault.Is(err, fault.KindLimited) {
		return showUpstreamStep(r, err)
	}
	return proceedUpstream(r, out, err)
}
