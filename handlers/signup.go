package handlers

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"latchkey/handlers/web"
	"latchkey/internal/accounts"
	"latchkey/internal/address"
	"latchkey/internal/fault"
	"latchkey/session"
	"latchkey/views"
)

func registerPage(r *web.Request) error { return r.Show(views.Register, nil) }

func register(r *web.Request) error {
	mark, err := r.Portal.Accounts.SignUp(r.Ctx, accounts.Registration{Email: r.Field("email"), Password: r.Field("password"), Name: r.Field("name")})
	if err != nil {
		return r.Show(views.Register, err)
	}
	mark.Destination = r.Return
	if err := r.Jar.SetSignup(r.Response(), r.Request(), mark); err != nil {
		return err
	}
	return r.Go("/auth/email/verify")
}

// verification is a visit to the verification page.
type verification struct {
	*web.Request
	// address is empty if neither the request nor the browser names a valid one.
	address string
	// mark is zero unless this browser signed up with the address.
	mark session.Signup
}

func verificationOf(r *web.Request) (verification, error) {
	mark := r.Jar.Signup(r.Request())
	to, err := address.Email("email", cmp.Or(r.Field("email"), mark.Address))
	if err != nil || to != mark.Address {
		mark = session.Signup{}
	}
	r.Return = cmp.Or(r.Return, mark.Destination)
	return verification{Request: r, address: to, mark: mark}, err
}

func (v verification) show(refusal error) error {
	cfg := v.Portal.Config
	d := views.VerifyData{Address: v.address, CodeLength: cfg.CodeLength, Life: cfg.EmailCodeTTL}
	d.NeedPassword = v.mark.Address == "" || errors.Is(refusal, accounts.ErrSuperseded) || v.Field("password")+v.Field("new_password") != ""
	d.Blocked = fault.Is(refusal, fault.KindLimited)
	if d.NeedPassword {
		d.Code = v.Field("code")
	}
	if v.mark.Address != "" {
		var err error
		if d.ResendIn, err = v.Portal.Accounts.ResendIn(v.Ctx, v.address); err != nil {
			return err
		}
	}
	return v.Show(web.With(views.Verify, d), refusal)
}

func (v verification) confirm() error {
	d := door(v.Request)
	d.Remember = v.mark.Remember
	out, err := v.Portal.SignIn.Verify(v.Ctx, d, accounts.Claim{
		Address: v.address, Code: v.Field("code"), Signup: v.mark,
		Password: v.Field("password"), NewPassword: v.Field("new_password"),
	})
	if err != nil {
		return v.show(err)
	}
	v.Leave(views.NoticeVerified)
	return proceed(v.Request, out)
}

// verifyPage is also the mailed link. Only in the browser that signed up does
// opening it do anything: elsewhere it may be a mail scanner that opens it.
func verifyPage(r *web.Request) error {
	v, _ := verificationOf(r)
	if v.mark.Address != "" && r.Field("code") != "" && r.Request().Method == http.MethodGet {
		return v.confirm()
	}
	signedIn, err := r.SignedIn()
	if err != nil {
		return err
	}
	if signedIn && (v.address == "" || v.address == r.Visit.User.Email) {
		return r.Onward("/account")
	}
	return v.show(nil)
}

func confirmEmail(r *web.Request) error {
	v, err := verificationOf(r)
	if err != nil {
		return v.show(err)
	}
	return v.confirm()
}

func resendVerification(r *web.Request) error {
	v, err := verificationOf(r)
	if err == nil {
		err = r.Portal.Accounts.Resend(r.Ctx, v.address)
	}
	if err != nil {
		return v.show(err)
	}
	return r.Tell(views.NoticeCodeMaybeSent, "/auth/email/verify?"+url.Values{"email": {v.address}}.Encode())
}
