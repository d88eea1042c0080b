package handlers

import (
	"strings"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/address"
	"latchkey/internal/ops/factors"
	"latchkey/views"
)

func factorView(f db.Factor) views.Factor {
	return views.Factor{ID: f.ID, Method: f.Method, Label: f.Label, Destination: masked(f.Destination), Added: f.ConfirmedAt, LastUsed: f.UsedAt}
}

func masked(destination string) string {
	if destination == "" {
		return ""
	}
	return address.Mask(destination)
}

func factorViews(stored []db.Factor) []views.Factor {
	list := make([]views.Factor, len(stored))
	for i, f := range stored {
		list[i] = factorView(f)
	}
	return list
}

func factorsPage(r *web.Request) error { return showFactors(r, nil) }

func showFactors(r *web.Request, refusal error) error {
	summary, err := r.Portal.Factors.Of(r.Ctx, r.Principal.User.ID)
	if err != nil {
		return err
	}
	user := r.Principal.User
	d := views.FactorsData{
		Factors: factorViews(summary.Factors), Recovery: views.RecoveryStatus(summary.Recovery),
		Required: r.Portal.Sessions.Policy(r.Principal.Account) != db.EnforceOff, Email: user.Email, Phone: user.Phone,
		Edited: r.Param("id"), Offered: methodOf(r),
	}
	target, err := r.Target()
	if err != nil {
		return err
	}
	if target.NeedMFA {
		d.App = target.AppName
	}
	if user.Admin && strings.HasPrefix(r.Return, r.Href("/admin")) {
		d.ForAdmin = true
	}
	for _, s := range r.Portal.Factors.Methods {
		if s.Enabled(user) {
			d.Offers = append(d.Offers, views.Offer{Method: s.Name(), Enroll: methodPath(s.Name(), "enroll")})
		}
	}
	return r.Show(web.With(views.Factors, d), refusal)
}

func updateFactor(r *web.Request) error {
	change := factors.Change{Default: r.Checked("default")}
	if r.Given("label") != nil {
		change.Label = new(r.EditedField("label"))
	}
	if err := r.Portal.Factors.Update(r.Ctx, r.Principal, r.Param("id"), change); err != nil {
		return showFactors(r, err)
	}
	return r.RedirectWithNotice(views.NoticeSaved, "/auth/mfa/factors")
}

func moveFactor(r *web.Request) error {
	if err := r.Portal.Factors.Move(r.Ctx, r.Principal, r.Param("id")); err != nil {
		return showFactors(r, err)
	}
	return r.RedirectWithNotice(views.NoticeFactorMoved, "/auth/mfa/factors")
}

func removeFactor(r *web.Request) error {
	if err := r.Portal.Factors.Remove(r.Ctx, r.Principal, r.Param("id")); err != nil {
		return showFactors(r, err)
	}
	return r.RedirectWithNotice(views.NoticeFactorRemoved, "/auth/mfa/factors")
}

func regenerateRecoveryCodes(r *web.Request) error {
	codes, err := r.Portal.Factors.Regenerate(r.Ctx, r.Principal, r.Field("batch"))
	if err != nil {
		return showFactors(r, err)
	}
	return r.Show(web.With(views.RecoveryCodes, views.RecoveryCodesData{Codes: codes}), nil)
}
