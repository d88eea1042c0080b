package config

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"latchkey/db"
)

// Resolve checks what is given from outside and reads the files that it names. It must be whole without any
// stored setting. The error lists every mistake, one to a line, each with the variable and the fix.
func (v Values) Resolve() (Config, error) {
	c := checker{values: maps.Clone(v)}
	c.readSecretFiles()
	s := c.values.settings()
	port := c.listenPort("LISTEN", s.Listen)
	cfg := Config{
		Listen:         s.Listen,
		BaseURL:        c.baseURL("BASE_URL", cmp.Or(s.BaseURL, "http://localhost")),
		DataDir:        c.directory("DATA_DIR", s.DataDir),
		SecretKey:      c.key("SECRET_KEY", s.SecretKey),
		DatabaseURL:    c.databaseURL("DATABASE_URL", s.DatabaseURL),
		TrustedProxies: c.prefixes("TRUSTED_PROXIES", s.TrustedProxies),
		InternalHost:   c.internalHost("INTERNAL_HOST", s.InternalHost),
		Argon2Memory:   uint32(c.integer("ARGON2_MEMORY", s.Argon2Memory, 19, 1024)) * 1024,
		Argon2Time:     uint32(c.integer("ARGON2_TIME", s.Argon2Time, 2, 32)),
		logoFile:       c.logoFile("LOGO_FILE", s.LogoFile),
		smtpRoots:      c.roots("SMTP_CA_FILE", s.SMTPCAFile),
		ldapRoots:      c.roots("LDAP_CA_FILE", s.LDAPCAFile),
		outside:        c.values,
	}
	if s.BackupDir != "" {
		cfg.Backups.Dir = c.directory("BACKUP_DIR", s.BackupDir)
	}
	if s.LanguageDir != "" {
		cfg.LanguageDir = c.directory("LANGUAGE_DIR", s.LanguageDir)
	}
	if cfg.Serving = c.serving(s, cfg.BaseURL); s.BaseURL == "" {
		cfg.BaseURL = cfg.LocalURL(port)
	}
	cfg, mistakes := cfg.With(nil)
	var all []error
	for _, m := range append(c.mistakes, mistakes...) {
		all = append(all, m)
	}
	if slices.ContainsFunc(mistakes, func(m Mistake) bool { return m.Missing }) {
		all = append(all, errors.New("stored settings do not count here: give what is missing as a flag, as a variable or in the env file"))
	}
	if len(all) > 0 {
		return Config{}, errors.Join(all...)
	}
	return cfg, nil
}

// With returns the configuration with these stored values in place of any others. It reads no file.
// After a mistake the result is meaningless.
func (c Config) With(stored Values) (Config, []Mistake) {
	check := checker{values: Values{}}
	maps.Copy(check.values, stored)
	maps.Copy(check.values, c.outside)
	c.values, c.Ignored = check.values, nil
	c = check.storable(c, c.values.settings())
	return c, check.mistakes
}

func (c *checker) storable(cfg Config, s Settings) Config {
	cfg.Name = c.line("NAME", s.Name, 64)
	cfg.Accent = c.accent("ACCENT", s.Accent)
	if cfg.Logo = cfg.logoFile; c.values["logo"].By != "logo-file" {
		cfg.Logo = c.logo("LOGO", s.Logo)
	}
	cfg.Links = Links{c.link("TERMS_URL", s.TermsURL), c.link("PRIVACY_URL", s.PrivacyURL), c.link("HELP_URL", s.HelpURL)}
	cfg.Language = c.language("LANGUAGE", s.Language, cfg.languages)

	cfg.SMTP = c.smtp(s, cfg.smtpRoots)
	cfg.SMS = c.sms(s, cfg.BaseURL)
	cfg.LDAP = c.ldap(s, cfg.ldapRoots)
	cfg.PhoneRegion = c.region("PHONE_REGION", s.PhoneRegion)
	cfg.Registration = c.registration(s)
	cfg.PhoneSignup = c.phoneSignup(s, cfg)

	cfg.PasswordSignIn = c.boolean("PASSWORD_SIGNIN", s.PasswordSignIn)
	cfg.EmailSignIn = c.boolean("EMAIL_SIGNIN", s.EmailSignIn)

	cfg.MFAEnforce = c.enforcement("MFA_ENFORCE", s.MFAEnforce)
	cfg.EmailFactor = c.boolean("EMAIL_FACTOR", s.EmailFactor)
	cfg.TrustBrowserFor = c.durationOrZero("TRUST_BROWSER_FOR", s.TrustBrowserFor)
	cfg.FactorCodeTTL = c.duration("FACTOR_CODE_TTL", s.FactorCodeTTL)
	cfg.FactorCodeAttempts = c.integer("FACTOR_CODE_ATTEMPTS", s.FactorCodeAttempts, 1, 10)

	cfg.Sessions.Idle = c.duration("SESSION_IDLE", s.SessionIdle)
	cfg.Sessions.MaxAge = c.duration("SESSION_MAX_AGE", s.SessionMaxAge)
	cfg.Sessions.Remembered = c.duration("REMEMBER_FOR", s.RememberFor)
	cfg.StepUpMaxAge = c.duration("STEP_UP_MAX_AGE", s.StepUpMaxAge)
	cfg.PendingTTL = c.duration("PENDING_TTL", s.PendingTTL)
	cfg.PendingBindAddress = c.boolean("PENDING_BIND_ADDRESS", s.PendingBindAddress)

	cfg.PasswordMinLength = c.integer("PASSWORD_MIN_LENGTH", s.PasswordMinLength, 8, 256)
	cfg.CodeLength = c.integer("CODE_LENGTH", s.CodeLength, 6, 10)
	cfg.EmailCodeTTL = c.duration("EMAIL_CODE_TTL", s.EmailCodeTTL)
	cfg.PhoneCodeTTL = c.duration("PHONE_CODE_TTL", s.PhoneCodeTTL)
	cfg.VerifyCodeAttempts = c.integer("VERIFY_CODE_ATTEMPTS", s.VerifyCodeAttempts, 1, 10)
	cfg.ConfirmVerified = c.boolean("CONFIRM_VERIFIED", s.ConfirmVerified)
	cfg.ResendCooldown = c.durationOrZero("RESEND_COOLDOWN", s.ResendCooldown)

	cfg.AuditRetention = c.duration("AUDIT_RETENTION", s.AuditRetention)
	cfg.Backups.Every = c.duration("BACKUP_EVERY", s.BackupEvery)
	cfg.Backups.Keep = c.integer("BACKUP_KEEP", s.BackupKeep, 1, 10_000)
	return cfg
}

// WithUsable is With that cannot fail. It leaves out each stored value that is wrong or does not fit the
// rest, and lists those in Ignored. Where that would let more people in, it takes the stricter choice.
func (c Config) WithUsable(stored Values) Config {
	stored = maps.Clone(stored)
	var ignored []Ignored
	next, mistakes := c.With(stored)
	for ; len(mistakes) > 0 && len(stored) > 0; next, mistakes = c.With(stored) {
		for _, name := range next.blame(mistakes[0], stored) {
			delete(stored, name)
			ignored = append(ignored, Ignored{name, mistakes[0]})
		}
	}
	next.Ignored = ignored
	for _, i := range ignored {
		if setting, _ := Find(i.Name); setting.Group == "Directory" {
			next.LDAP = LDAP{}
		}
		switch i.Name {
		case "registration", "email-domains":
			next.Registration.Mode = RegistrationClosed
		case "mfa-enforce":
			next.MFAEnforce = db.EnforceGrace
		case "password-signin":
			next.PasswordSignIn = false
		case "email-factor":
			next.EmailFactor = false
		case "sms-countries":
			next.SMS.Driver, next.PhoneSignup = SMSOff, false
		}
	}
	return next
}

// blame returns the stored setting that a mistake names or, failing that, those of its group.
func (c Config) blame(m Mistake, stored Values) (names []Name) {
	for _, name := range []Name{m.Name, m.Cause} {
		if c.Value(name).Source == FromStore {
			return []Name{name}
		}
	}
	about, _ := Find(m.Name)
	for _, setting := range All() {
		if setting.Group == about.Group && c.Value(setting.Name).Source == FromStore {
			names = append(names, setting.Name)
		}
	}
	if names == nil {
		// No rule spans two groups without naming both settings. If one ever does, this still ends the search.
		return slices.Collect(maps.Keys(stored))
	}
	return names
}

// Ignored is a stored setting that is not in use, with the reason.
type Ignored struct {
	Name    Name
	Mistake Mistake
}

// Without returns the configuration as if a setting were not given from outside, for With to check a stored value of it.
func (c Config) Without(name Name) Config {
	c.outside, c.values = maps.Clone(c.outside), maps.Clone(c.values)
	delete(c.outside, name)
	delete(c.values, name)
	return c
}
