package handlers

import (
	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/views"
)

func factorView(f db.Factor) views.Factor {
	return views.Factor{ID: f.ID, Method: f.Method, Label: f.Label, Added: f.ConfirmedAt, LastUsed: f.UsedAt}
}

// factorViews takes the default first.
func factorViews(factors []db.Factor) []views.Factor {
	list := make([]views.Factor, len(factors))
	for i, f := range factors {
		list[i] = factorView(f)
		list[i].Default = i == 0 && len(factors) > 1
	}
	return list
}

func factorsPage(r *web.Request) error { return showFactors(r, nil) }

func showFactors(r *web.Request, refusal error) error {
	summary, err := r.Portal.Factors.Of(r.Ctx, r.Visit.User.ID)
	if err != nil {
		return err
	}
	d := views.FactorsData{Factors: factorViews(summary.Factors), Recovery: views.RecoveryStatus(summary.Recovery)}
	for _, s := range r.Portal.Factors.Methods {
		if s.Enabled(r.Visit.User) {
			d.Offers = append(d.Offers, views.Offer{Method: s.Name(), Enroll: methodPath(s.Name(), "enroll")})
		}
	}
	return r.Show(web.With(views.Factors, d), refusal)
}

func removeFactor(r *web.Request) error {
	if err := r.Portal.Factors.Remove(r.Ctx, r.Visit, r.Param("id")); err != nil {
		return showFactors(r, err)
	}
	return r.Tell(views.NoticeFactorRemoved, "/auth/mfa/factors")
}

func regenerateRecoveryCodes(r *web.Request) error {
	codes, err := r.Portal.Factors.Regenerate(r.Ctx, r.Visit, r.Field("batch"))
	if err != nil {
		return showFactors(r, err)
	}
	return r.Show(web.With(views.RecoveryCodes, views.RecoveryCodesData{Codes: codes}), nil)
}
