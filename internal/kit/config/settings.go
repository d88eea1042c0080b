package config

// Settings is every setting, as text. Each field is a flag and a LATCHKEY_ variable of the same name.
// All are strings, so that the flag parser never stops at the first mistake and Resolve can report them together.
//
// A storable setting may also be kept in the database. Nothing is storable that the process needs in order to
// start or to trust a peer, and no file path. A secret's tag lists the settings that name the servers that it is for.
//
// To add a setting, add it here, to Config, and as one line of Resolve or, if it is storable, of checker.storable.
type Settings struct {
	Listen          string `name:"listen" group:"Server" default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Address to listen on."`
	BaseURL         string `name:"base-url" group:"Server" placeholder:"URL" help:"Address that people open; may have a path. If unset, http://localhost and the port."`
	DataDir         string `name:"data-dir" group:"Server" default:"./data" placeholder:"DIR" help:"Directory of the database and the key."`
	EnvFile         string `name:"env-file" group:"Server" placeholder:"FILE" help:"File of LATCHKEY_...= lines, for the server and commands alike."`
	SecretKey       string `name:"secret-key" group:"Server" secret:"" placeholder:"HEX" help:"Master key, 64 hex digits. If unset, secret.key in the data directory."`
	SecretKeyFile   string `name:"secret-key-file" group:"Server" placeholder:"FILE" help:"File that holds the master key."`
	DatabaseURL     string `name:"database-url" group:"Server" secret:"" placeholder:"URL" help:"A postgres:// URL. If unset, SQLite in the data directory."`
	DatabaseURLFile string `name:"database-url-file" group:"Server" placeholder:"FILE" help:"File that holds that URL."`
	TrustedProxies  string `name:"trusted-proxies" group:"Server" default:"127.0.0.0/8,::1" placeholder:"LIST" help:"Addresses or CIDR ranges whose X-Forwarded headers count, comma-separated, or none."`
	InternalHost    string `name:"internal-host" group:"Server" placeholder:"HOST[:PORT]" help:"Where proxies reach the portal, such as its container's name. If unset, the address that it listens on."`
	MetricsListen   string `name:"metrics-listen" group:"Server" placeholder:"HOST:PORT" help:"Address that serves Prometheus metrics. If unset, none."`
	LogFormat       string `name:"log-format" group:"Server" default:"text" placeholder:"FORMAT" help:"text or json."`
	AuditRetention  string `name:"audit-retention" group:"Server" storable:"" default:"180d" placeholder:"DURATION" help:"How long audit events are kept."`

	TLSCertFile   string `name:"tls-cert-file" group:"HTTPS" placeholder:"FILE" help:"Certificate chain to serve https with, in PEM."`
	TLSKeyFile    string `name:"tls-key-file" group:"HTTPS" placeholder:"FILE" help:"Its private key."`
	AutoHTTPS     string `name:"auto-https" group:"HTTPS" default:"false" placeholder:"BOOL" help:"Get a certificate from Let's Encrypt, accepting its terms. Needs port 443."`
	ACMEDirectory string `name:"acme-directory" group:"HTTPS" placeholder:"URL" help:"Directory of another ACME certificate authority. If unset, Let's Encrypt."`

	Name       string `name:"name" group:"Appearance" storable:"" default:"Latchkey" placeholder:"TEXT" help:"Name shown on pages, in mail and in authenticator apps."`
	Accent     string `name:"accent" group:"Appearance" storable:"" placeholder:"COLOUR" help:"Colour of buttons and links, such as #0b6e4f."`
	Logo       string `name:"logo" group:"Appearance" storable:"" placeholder:"BASE64" help:"The logo itself, in base64, as the settings page stores it."`
	LogoFile   string `name:"logo-file" group:"Appearance" placeholder:"FILE" help:"Logo in SVG, PNG, JPEG or WebP."`
	TermsURL   string `name:"terms-url" group:"Appearance" storable:"" placeholder:"URL" help:"Your terms of use, linked from every page."`
	PrivacyURL string `name:"privacy-url" group:"Appearance" storable:"" placeholder:"URL" help:"Your privacy notice, linked from every page."`
	HelpURL    string `name:"help-url" group:"Appearance" storable:"" placeholder:"URL" help:"Where people get help: a page, or a mailto: address."`

	Language    string `name:"language" group:"Languages" storable:"" default:"en" placeholder:"TAG" help:"Language for those who ask for none that the portal has."`
	LanguageDir string `name:"language-dir" group:"Languages" placeholder:"DIR" help:"Folder of files such as de.json, which add a language or replace its messages."`

	Registration string `name:"registration" group:"Registration" storable:"" default:"open" placeholder:"MODE" help:"Who may make an account: open, invite or closed."`
	EmailDomains string `name:"email-domains" group:"Registration" storable:"" placeholder:"LIST" help:"Domains that people may sign up with or change to, comma-separated. If unset, any."`
	PhoneSignup  string `name:"phone-signup" group:"Registration" storable:"" default:"false" placeholder:"BOOL" help:"Let people register and reset their password with a phone number."`

	PasswordSignIn string `name:"password-signin" group:"Ways in" storable:"" default:"true" placeholder:"BOOL" help:"Accept passwords, the directory's too. False is refused while it would shut out an admin."`
	EmailSignIn    string `name:"email-signin" group:"Ways in" storable:"" default:"false" placeholder:"BOOL" help:"Let people sign in with a code that is sent to their email address."`

	LDAPURL               string `name:"ldap-url" group:"Directory" storable:"" placeholder:"URL" help:"The directory, such as ldaps://ldap.example.com. Plain ldap:// uses StartTLS, except on loopback."`
	LDAPKind              string `name:"ldap-kind" group:"Directory" storable:"" default:"openldap" placeholder:"KIND" help:"openldap, ad or lldap. It sets the filters and attributes."`
	LDAPBaseDN            string `name:"ldap-base-dn" group:"Directory" storable:"" placeholder:"DN" help:"Where people and groups are searched for, such as dc=example,dc=com."`
	LDAPBindDN            string `name:"ldap-bind-dn" group:"Directory" storable:"" placeholder:"DN" help:"Account that searches the directory. If unset, the search is anonymous."`
	LDAPBindPassword      string `name:"ldap-bind-password" group:"Directory" storable:"" secret:"ldap-url" placeholder:"TEXT" help:"That account's password."`
	LDAPBindPasswordFile  string `name:"ldap-bind-password-file" group:"Directory" placeholder:"FILE" help:"File that holds that password."`
	LDAPCAFile            string `name:"ldap-ca-file" group:"Directory" placeholder:"FILE" help:"Certificates, in PEM, of the private CA that signed the directory's. If unset, the system's roots."`
	LDAPGroups            string `name:"ldap-groups" group:"Directory" storable:"" default:"*" placeholder:"LIST" help:"The directory's groups that count: NAME, NAME=OURS, and * for all others; or none."`
	LDAPSyncEvery         string `name:"ldap-sync-every" group:"Directory" storable:"" default:"15m" placeholder:"DURATION" help:"Time between syncs; 0 for none."`
	LDAPPasswordURL       string `name:"ldap-password-url" group:"Directory" storable:"" placeholder:"URL" help:"Where people change the directory's password. If unset, the link to help."`
	LDAPUserFilter        string `name:"ldap-user-filter" group:"Directory" storable:"" placeholder:"FILTER" help:"Which entries are people. If unset, the kind's."`
	LDAPGroupBaseDN       string `name:"ldap-group-base-dn" group:"Directory" storable:"" placeholder:"DN" help:"Where groups are searched for. If unset, the base DN."`
	LDAPGroupFilter       string `name:"ldap-group-filter" group:"Directory" storable:"" placeholder:"FILTER" help:"Which entries are groups. If unset, the kind's."`
	LDAPUsernameAttribute string `name:"ldap-username-attribute" group:"Directory" storable:"" placeholder:"NAME" help:"Attribute with the username. If unset, the kind's."`
	LDAPEmailAttribute    string `name:"ldap-email-attribute" group:"Directory" storable:"" placeholder:"NAME" help:"Attribute with the email address. If unset, mail."`
	LDAPNameAttribute     string `name:"ldap-name-attribute" group:"Directory" storable:"" placeholder:"NAME" help:"Attribute with the display name. If unset, the kind's."`
	LDAPIDAttribute       string `name:"ldap-id-attribute" group:"Directory" storable:"" placeholder:"NAME" help:"Attribute that never changes. If unset, the kind's."`

	SMTPHost                  string `name:"smtp-host" group:"Mail" storable:"" placeholder:"HOST" help:"Mail server. If unset, mail is printed."`
	SMTPPort                  string `name:"smtp-port" group:"Mail" storable:"" placeholder:"PORT" help:"Mail server's port. If unset, 587; 465 for tls; 25 for none."`
	SMTPTLS                   string `name:"smtp-tls" group:"Mail" storable:"" placeholder:"MODE" help:"tls, starttls, or none for a local relay. If unset, tls on port 465, else starttls."`
	SMTPUser                  string `name:"smtp-user" group:"Mail" storable:"" placeholder:"NAME" help:"User name at the mail server."`
	SMTPPassword              string `name:"smtp-password" group:"Mail" storable:"" secret:"smtp-host" placeholder:"TEXT" help:"Password at the mail server."`
	SMTPPasswordFile          string `name:"smtp-password-file" group:"Mail" placeholder:"FILE" help:"File that holds the mail server's password."`
	SMTPCAFile                string `name:"smtp-ca-file" group:"Mail" placeholder:"FILE" help:"Certificates, in PEM, of the private CA that signed the mail server's. If unset, the system's roots."`
	SMTPOAuthTokenURL         string `name:"smtp-oauth-token-url" group:"Mail" storable:"" placeholder:"URL" help:"Token endpoint, to sign in to the mail server with OAuth (XOAUTH2) and not a password."`
	SMTPOAuthClientID         string `name:"smtp-oauth-client-id" group:"Mail" storable:"" placeholder:"ID" help:"Client id at that endpoint."`
	SMTPOAuthClientSecret     string `name:"smtp-oauth-client-secret" group:"Mail" storable:"" secret:"smtp-oauth-token-url,smtp-host" placeholder:"TEXT" help:"Client secret at that endpoint."`
	SMTPOAuthClientSecretFile string `name:"smtp-oauth-client-secret-file" group:"Mail" placeholder:"FILE" help:"File that holds the client secret."`
	SMTPOAuthScope            string `name:"smtp-oauth-scope" group:"Mail" storable:"" default:"https://outlook.office365.com/.default" placeholder:"SCOPE" help:"Scope of the token."`
	MailFrom                  string `name:"mail-from" group:"Mail" storable:"" placeholder:"ADDRESS" help:"Sender of mail, such as 'Acme <login@example.com>'."`

	SMS                  string `name:"sms" group:"Text messages" storable:"" placeholder:"DRIVER" help:"twilio, webhook, log or off. If unset, log while the base URL is localhost, else off."`
	SMSWebhookURL        string `name:"sms-webhook-url" group:"Text messages" storable:"" placeholder:"URL" help:"Gets a POST of JSON for each text message."`
	SMSWebhookSecret     string `name:"sms-webhook-secret" group:"Text messages" storable:"" secret:"sms-webhook-url" placeholder:"TEXT" help:"Signs each POST to the webhook."`
	SMSWebhookSecretFile string `name:"sms-webhook-secret-file" group:"Text messages" placeholder:"FILE" help:"File that holds the webhook's secret."`
	TwilioAccountSID     string `name:"twilio-account-sid" group:"Text messages" storable:"" placeholder:"SID" help:"The Twilio account."`
	TwilioAuthToken      string `name:"twilio-auth-token" group:"Text messages" storable:"" secret:"" placeholder:"TEXT" help:"Its auth token."`
	TwilioAuthTokenFile  string `name:"twilio-auth-token-file" group:"Text messages" placeholder:"FILE" help:"File that holds the auth token."`
	TwilioAPIKey         string `name:"twilio-api-key" group:"Text messages" storable:"" placeholder:"SID" help:"An API key (SK...), to use in place of the auth token."`
	TwilioAPISecret      string `name:"twilio-api-secret" group:"Text messages" storable:"" secret:"" placeholder:"TEXT" help:"That key's secret."`
	TwilioAPISecretFile  string `name:"twilio-api-secret-file" group:"Text messages" placeholder:"FILE" help:"File that holds the key's secret."`
	TwilioFrom           string `name:"twilio-from" group:"Text messages" storable:"" placeholder:"SENDER" help:"A Twilio number, sender id or messaging service (MG...)."`
	SMSCountries         string `name:"sms-countries" group:"Text messages" storable:"" placeholder:"LIST" help:"Countries that may be texted, such as US,CA. If unset, all."`
	SMSDailyBudget       string `name:"sms-daily-budget" group:"Text messages" storable:"" default:"500" placeholder:"N" help:"Most text messages in a day, over the whole portal."`
	PhoneRegion          string `name:"phone-region" group:"Text messages" storable:"" placeholder:"COUNTRY" help:"Country of numbers that are typed without a country code, such as US."`

	MFAEnforce         string `name:"mfa-enforce" group:"Second factors" storable:"" default:"off" placeholder:"MODE" help:"Require a second factor of everyone: off, grace or block."`
	EmailFactor        string `name:"email-factor" group:"Second factors" storable:"" default:"true" placeholder:"BOOL" help:"Accept a code by email as a second factor."`
	TrustBrowserFor    string `name:"trust-browser-for" group:"Second factors" storable:"" default:"30d" placeholder:"DURATION" help:"How long a trusted browser skips the second factor; 0 for never."`
	FactorCodeTTL      string `name:"factor-code-ttl" group:"Second factors" storable:"" default:"5m" placeholder:"DURATION" help:"Life of a second-factor code that is sent."`
	FactorCodeAttempts string `name:"factor-code-attempts" group:"Second factors" storable:"" default:"5" placeholder:"N" help:"Guesses allowed at a second-factor code."`

	SessionIdle        string `name:"session-idle" group:"Sessions" storable:"" default:"8h" placeholder:"DURATION" help:"How long an unused session lasts."`
	SessionMaxAge      string `name:"session-max-age" group:"Sessions" storable:"" default:"24h" placeholder:"DURATION" help:"How long a session lasts at most."`
	RememberFor        string `name:"remember-for" group:"Sessions" storable:"" default:"30d" placeholder:"DURATION" help:"How long a session lasts with 'Keep me signed in', used or not."`
	StepUpMaxAge       string `name:"step-up-max-age" group:"Sessions" storable:"" default:"5m" placeholder:"DURATION" help:"How recent a sign-in must be for sensitive changes."`
	PendingTTL         string `name:"pending-ttl" group:"Sessions" storable:"" default:"5m" placeholder:"DURATION" help:"Time allowed between password and second factor."`
	PendingBindAddress string `name:"pending-bind-address" group:"Sessions" storable:"" default:"true" placeholder:"BOOL" help:"Require password and second factor to come from one client address."`

	PasswordMinLength  string `name:"password-min-length" group:"Passwords and codes" storable:"" default:"8" placeholder:"N" help:"Fewest characters in a new password."`
	Argon2Memory       string `name:"argon2-memory" group:"Passwords and codes" default:"19" placeholder:"MIB" help:"Memory for one password hash, in MiB."`
	Argon2Time         string `name:"argon2-time" group:"Passwords and codes" default:"2" placeholder:"N" help:"Passes of one password hash."`
	CodeLength         string `name:"code-length" group:"Passwords and codes" storable:"" default:"6" placeholder:"N" help:"Digits in a code that is sent, 6 to 10."`
	EmailCodeTTL       string `name:"email-code-ttl" group:"Passwords and codes" storable:"" default:"15m" placeholder:"DURATION" help:"Life of a code that verifies an email address."`
	PhoneCodeTTL       string `name:"phone-code-ttl" group:"Passwords and codes" storable:"" default:"5m" placeholder:"DURATION" help:"Life of a code that verifies a phone number."`
	VerifyCodeAttempts string `name:"verify-code-attempts" group:"Passwords and codes" storable:"" default:"3" placeholder:"N" help:"Guesses allowed at a verification code."`
	ConfirmVerified    string `name:"confirm-verified" group:"Passwords and codes" storable:"" default:"false" placeholder:"BOOL" help:"Send a confirmation after an address is verified."`
	ResendCooldown     string `name:"resend-cooldown" group:"Passwords and codes" storable:"" default:"30s" placeholder:"DURATION" help:"Wait before a code can be sent again; 0 for none."`

	BackupDir   string `name:"backup-dir" group:"Backups" placeholder:"DIR" help:"Directory for scheduled backups of SQLite. If unset, none are made."`
	BackupEvery string `name:"backup-every" group:"Backups" storable:"" default:"24h" placeholder:"DURATION" help:"Time between scheduled backups."`
	BackupKeep  string `name:"backup-keep" group:"Backups" storable:"" default:"7" placeholder:"N" help:"How many scheduled backups are kept."`
}
