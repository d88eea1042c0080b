-- Latchkey's whole schema, format 2. It runs unchanged on SQLite and PostgreSQL.
-- A change here needs a step in db/migrations.
-- Times are Unix milliseconds, and 0 means "never". Ids are random text.
-- Hashed and sealed values start with the version of the data key that made them.

CREATE TABLE schema_version (
    version BIGINT NOT NULL
);

-- The key ring. Each data key is encrypted with the master key, which is never stored here.
CREATE TABLE data_keys (
    version    BIGINT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE users (
    id            TEXT PRIMARY KEY,
    name          TEXT NOT NULL,
    -- Empty unless an import stated them. A new name clears them.
    given_name    TEXT NOT NULL DEFAULT '',
    family_name   TEXT NOT NULL DEFAULT '',
    email         TEXT UNIQUE,
    phone         TEXT UNIQUE,
    username      TEXT UNIQUE,
    -- Empty for an account that has no password.
    password_hash TEXT NOT NULL,
    -- importing: part of an import that has not finished. signing-up: the address is not proved yet.
    -- invited: made by an admin, and has no way in yet but a link. A disabled account keeps its state.
    state         TEXT NOT NULL DEFAULT 'signing-up'
        -- Not IN, for which SQLite builds a table at each row, and so slows an import.
        CHECK (state = 'active' OR state = 'invited' OR state = 'signing-up' OR state = 'importing'),
    email_verified BOOLEAN NOT NULL DEFAULT FALSE,
    -- The latest sign-up with this address, and the password that it chose. Only its browser
    -- may verify without that password. An account keeps them too, and they open nothing:
    -- they make a taken address answer as a free one does.
    signup_id     TEXT NOT NULL,
    signup_login  TEXT NOT NULL,
    signup_hash   TEXT NOT NULL,
    signup_at     BIGINT NOT NULL,
    admin         BOOLEAN NOT NULL,
    disabled      BOOLEAN NOT NULL,
    -- How strictly a second factor is required: 0 not, 1 grace, 2 block.
    enforcement   BIGINT NOT NULL DEFAULT 0,
    -- Rises whenever the account's access is revoked. A session is only made for the
    -- generation that was proved, so a sign-in that races a revocation cannot outlive it.
    generation    BIGINT NOT NULL,
    created_at    BIGINT NOT NULL,
    signed_in_at  BIGINT NOT NULL DEFAULT 0,
    -- The entryUUID or objectGUID of the directory entry that owns the account. Empty for a local account.
    ldap_id       TEXT NOT NULL DEFAULT '',
    -- The one offer to add a passkey: empty, due after a sign-in by password, or made.
    passkey_offer TEXT NOT NULL DEFAULT '',
    -- Language tags, or empty: the owner's choice, and what the browser asked for at the last sign-in.
    language      TEXT NOT NULL DEFAULT '',
    last_language TEXT NOT NULL DEFAULT '',
    CHECK (email IS NOT NULL OR phone IS NOT NULL OR username IS NOT NULL)
);
CREATE INDEX users_signup ON users (signup_at) WHERE signup_at > 0;
CREATE INDEX users_created ON users (created_at, id);
CREATE INDEX users_name ON users (LOWER(name));
CREATE UNIQUE INDEX users_ldap ON users (ldap_id) WHERE ldap_id <> '';
CREATE INDEX users_admins ON users (id) WHERE admin;
CREATE INDEX users_disabled ON users (created_at, id) WHERE disabled;
CREATE INDEX users_invited ON users (created_at, id) WHERE state = 'invited';
CREATE INDEX users_signing_up ON users (created_at, id) WHERE state = 'signing-up';

-- Keys of the admin API.
CREATE TABLE api_keys (
    name       TEXT PRIMARY KEY,
    hash       TEXT NOT NULL UNIQUE,
    read_only  BOOLEAN NOT NULL,
    -- The admin who made it, with whose rights it ends. NULL for a command.
    maker_id   TEXT REFERENCES users ON DELETE CASCADE,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL
);

CREATE TABLE user_groups (
    name        TEXT PRIMARY KEY,
    enforcement BIGINT NOT NULL DEFAULT 0,
    -- As for an app.
    declared    BOOLEAN NOT NULL DEFAULT FALSE
);

CREATE TABLE memberships (
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    group_name TEXT NOT NULL REFERENCES user_groups ON DELETE CASCADE,
    PRIMARY KEY (user_id, group_name)
);
CREATE INDEX memberships_group ON memberships (group_name);

-- The accounts that are disabled only because their directory entry is, or has gone. Its return enables them.
CREATE TABLE ldap_disabled (
    user_id TEXT PRIMARY KEY REFERENCES users ON DELETE CASCADE
);

-- The groups in which the directory decides about its own accounts.
CREATE TABLE ldap_groups (
    group_name TEXT PRIMARY KEY REFERENCES user_groups ON DELETE CASCADE,
    -- The directory's name for a group that was made for it, in lower case. Empty for one that a setting names.
    source     TEXT NOT NULL
);

-- One row, for the directory sync. A process claims a scheduled one by changing started_at.
CREATE TABLE ldap_sync (
    id          BIGINT PRIMARY KEY,
    requested   BOOLEAN NOT NULL DEFAULT FALSE,
    started_at  BIGINT NOT NULL DEFAULT 0,
    finished_at BIGINT NOT NULL DEFAULT 0,
    -- The summary of the last one, in JSON.
    report      TEXT NOT NULL DEFAULT ''
);

-- Upstream providers that people may sign in through.
CREATE TABLE providers (
    name         TEXT PRIMARY KEY,
    -- oidc, google, microsoft or github.
    kind         TEXT NOT NULL,
    -- What its button calls it.
    label        TEXT NOT NULL,
    -- In full, for a ready-made kind too.
    issuer       TEXT NOT NULL,
    client_id    TEXT NOT NULL,
    -- Sealed to the name and the issuer.
    secret       TEXT NOT NULL,
    -- Asked for besides the usual ones, separated by spaces.
    scopes       TEXT NOT NULL,
    signup       BOOLEAN NOT NULL,
    groups_claim TEXT NOT NULL,
    declared     BOOLEAN NOT NULL,
    created_at   BIGINT NOT NULL
);

-- Those whose groups claim holds the value are members of the group.
CREATE TABLE provider_groups (
    provider   TEXT NOT NULL REFERENCES providers ON DELETE CASCADE,
    value      TEXT NOT NULL,
    group_name TEXT NOT NULL REFERENCES user_groups ON DELETE CASCADE,
    PRIMARY KEY (provider, value, group_name)
);

-- Upstream accounts that open one of ours. A row outlives its provider, and counts only while one has its issuer.
CREATE TABLE identities (
    issuer     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    -- The upstream address or login at the last use. It is only ever shown.
    label      TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (user_id, issuer)
);

-- One-time codes and link tokens, of every purpose.
CREATE TABLE codes (
    id            TEXT PRIMARY KEY,
    identity_kind TEXT NOT NULL,
    identity_id   TEXT NOT NULL,
    purpose       TEXT NOT NULL,
    -- What else the code is tied to, such as the attempt that asked for it.
    scope         TEXT NOT NULL,
    code_hash     TEXT NOT NULL,
    state         TEXT NOT NULL CHECK (state IN ('active', 'used', 'expired')),
    attempts      BIGINT NOT NULL,
    max_attempts  BIGINT NOT NULL,
    created_at    BIGINT NOT NULL,
    expires_at    BIGINT NOT NULL,
    used_at       BIGINT NOT NULL,
    used_from     TEXT NOT NULL,
    -- The admin who made a link, or the session that asked for a change of address. The code
    -- works only while they keep their rights. Empty for other codes, and for those of commands.
    admin_id      TEXT NOT NULL DEFAULT '',
    session_id    TEXT NOT NULL DEFAULT ''
);
CREATE INDEX codes_identity ON codes (identity_kind, identity_id, purpose);
CREATE INDEX codes_hash ON codes (code_hash);
CREATE INDEX codes_expiry ON codes (expires_at);
CREATE INDEX codes_admin ON codes (admin_id) WHERE admin_id <> '';

CREATE TABLE sessions (
    id         TEXT PRIMARY KEY,
    token_hash TEXT NOT NULL UNIQUE,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    -- The methods passed, as the amr claim names them, separated by spaces.
    amr        TEXT NOT NULL,
    remember   BOOLEAN NOT NULL,
    -- The challenge was waived for a trusted browser.
    trusted    BOOLEAN NOT NULL,
    -- An admin's link lets this session enrol, although sign-in without a factor is blocked.
    may_enrol  BOOLEAN NOT NULL,
    -- That admin, or empty for a command.
    may_enrol_by TEXT NOT NULL DEFAULT '',
    -- When anything was last proved, and when a second factor last was.
    auth_at    BIGINT NOT NULL,
    factor_at  BIGINT NOT NULL,
    -- That factor, or empty for a recovery code.
    factor_id  TEXT NOT NULL DEFAULT '',
    created_at BIGINT NOT NULL,
    seen_at    BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    address    TEXT NOT NULL,
    user_agent TEXT NOT NULL
);
CREATE INDEX sessions_user ON sessions (user_id);
CREATE INDEX sessions_expiry ON sessions (expires_at);
CREATE INDEX sessions_idle ON sessions (seen_at) WHERE NOT remember;
CREATE INDEX sessions_may_enrol_by ON sessions (may_enrol_by) WHERE may_enrol_by <> '';

-- One attempt at the challenge. The row makes the pending cookie single-use and holds its failures.
CREATE TABLE attempts (
    id          TEXT PRIMARY KEY,
    user_id     TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    generation  BIGINT NOT NULL,
    -- Set for a step-up, which has no cookie of its own.
    session_id  TEXT UNIQUE REFERENCES sessions ON DELETE CASCADE,
    destination TEXT NOT NULL,
    -- The way in that began the sign-in, by its amr name, and the mailbox or phone that it
    -- was sent to, if any. Empty for a step-up.
    first_proof TEXT NOT NULL DEFAULT '',
    first_proof_via TEXT NOT NULL,
    -- A password reset waits here until the factor is passed: its code row, and the new hash.
    reset_code  TEXT NOT NULL,
    reset_hash  TEXT NOT NULL,
    address     TEXT NOT NULL,
    user_agent  TEXT NOT NULL,
    tries       BIGINT NOT NULL,
    used        BOOLEAN NOT NULL,
    created_at  BIGINT NOT NULL
);
CREATE INDEX attempts_user ON attempts (user_id);

-- Browsers that have signed in to an account. They have a password limit of their own.
CREATE TABLE known_browsers (
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    token_hash TEXT NOT NULL,
    seen_at    BIGINT NOT NULL,
    PRIMARY KEY (user_id, token_hash)
);

-- Browsers that may skip the challenge at sign-in.
CREATE TABLE trusted_browsers (
    id         TEXT PRIMARY KEY,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    token_hash TEXT NOT NULL UNIQUE,
    address    TEXT NOT NULL,
    user_agent TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX trusted_browsers_user ON trusted_browsers (user_id);
CREATE INDEX trusted_browsers_expiry ON trusted_browsers (expires_at);

-- Second factors of every method. A row counts only once confirmed_at is set.
CREATE TABLE factors (
    id           TEXT PRIMARY KEY,
    user_id      TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    method       TEXT NOT NULL,
    label        TEXT NOT NULL,
    is_default   BOOLEAN NOT NULL DEFAULT FALSE,
    -- The email address or phone number that codes go to.
    destination  TEXT NOT NULL,
    -- What a passkey is found by: the hash of its credential id.
    handle       TEXT UNIQUE,
    -- The method's own data, such as an authenticator's key sealed to this row.
    secret       TEXT NOT NULL,
    -- Only ever rises: an authenticator's last accepted time step, or a passkey's signature count.
    counter      BIGINT NOT NULL,
    -- The session that began the enrolment; no other may see or finish it.
    enrolled_by  TEXT NOT NULL,
    created_at   BIGINT NOT NULL,
    confirmed_at BIGINT NOT NULL,
    used_at      BIGINT NOT NULL
);
CREATE INDEX factors_user ON factors (user_id);
CREATE INDEX factors_confirmed ON factors (user_id, method) WHERE confirmed_at > 0;
CREATE INDEX factors_destination ON factors (destination) WHERE destination <> '';
CREATE INDEX factors_unconfirmed ON factors (created_at) WHERE confirmed_at = 0;

CREATE TABLE recovery_codes (
    user_id   TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    -- Random, shared by a batch, and so also the batch's name.
    salt      TEXT NOT NULL,
    code_hash TEXT NOT NULL,
    used_at   BIGINT NOT NULL,
    PRIMARY KEY (user_id, code_hash)
);

-- Passkey challenges that have been answered. Unanswered ones are stored nowhere.
CREATE TABLE spent_challenges (
    hash       TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
CREATE INDEX spent_challenges_expiry ON spent_challenges (expires_at);

-- What the portal protects. Lists have one item to a line.
CREATE TABLE apps (
    id            TEXT PRIMARY KEY,
    name          TEXT NOT NULL UNIQUE,
    -- Where people open it.
    url           TEXT NOT NULL,
    -- What forward auth knows it by: that URL's host or wildcard, followed by the path if it has one.
    host          TEXT UNIQUE,
    public_paths  TEXT NOT NULL,
    redirect_uris TEXT NOT NULL,
    -- The id, unless the operator chose another.
    client_id     TEXT NOT NULL DEFAULT '',
    -- Empty for an OIDC client that can keep no secret. That of a chosen secret is argon2id's, and starts with $.
    secret_hash   TEXT NOT NULL,
    logout_uri    TEXT NOT NULL DEFAULT '',
    everyone      BOOLEAN NOT NULL,
    need_mfa      BOOLEAN NOT NULL,
    tokens        BOOLEAN NOT NULL DEFAULT FALSE,
    preflight     BOOLEAN NOT NULL DEFAULT FALSE,
    offline       BOOLEAN NOT NULL DEFAULT FALSE,
    device        BOOLEAN NOT NULL DEFAULT FALSE,
    client_credentials BOOLEAN NOT NULL DEFAULT FALSE,
    preset        TEXT NOT NULL DEFAULT '',
    -- For the launcher.
    description   TEXT NOT NULL DEFAULT '',
    hidden        BOOLEAN NOT NULL DEFAULT FALSE,
    -- Set by `apply`. Only commands may change it then.
    declared      BOOLEAN NOT NULL DEFAULT FALSE,
    created_at    BIGINT NOT NULL
);
CREATE UNIQUE INDEX apps_client_id ON apps (client_id);

CREATE TABLE app_groups (
    app_id     TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    group_name TEXT NOT NULL REFERENCES user_groups ON DELETE CASCADE,
    PRIMARY KEY (app_id, group_name)
);

-- One entry into one app. It ends with the app, the account or the session, and takes its tokens along.
CREATE TABLE grants (
    id         TEXT PRIMARY KEY,
    app_id     TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    -- How it was made: proxy, code, device, personal or client.
    flow       TEXT NOT NULL,
    -- NULL for a client's own token.
    user_id    TEXT REFERENCES users ON DELETE CASCADE,
    -- NULL for what outlives sessions: offline access, a personal token, a client's own token.
    session_id TEXT REFERENCES sessions ON DELETE CASCADE,
    -- Where the code was sent on to, and the hash of what its bearer must show with it:
    -- the browser's hand-over cookie, or the PKCE verifier.
    target     TEXT NOT NULL,
    challenge  TEXT NOT NULL,
    -- What OIDC tokens repeat. sid is the id of the session that made it.
    scope      TEXT NOT NULL,
    nonce      TEXT NOT NULL,
    sid        TEXT NOT NULL,
    -- What that session had proved. A grant with no session is judged by these.
    amr        TEXT NOT NULL,
    auth_at    BIGINT NOT NULL,
    factor_at  BIGINT NOT NULL,
    factor_id  TEXT NOT NULL,
    trusted    BOOLEAN NOT NULL,
    -- The owner's name for a personal token.
    label      TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- Recorded only for a grant with no session.
    used_at    BIGINT NOT NULL
);
CREATE INDEX grants_session ON grants (session_id, app_id, id);
CREATE INDEX grants_user ON grants (user_id, app_id, id);
CREATE INDEX grants_app ON grants (app_id, flow, id);

CREATE TABLE tokens (
    hash       TEXT PRIMARY KEY,
    grant_id   TEXT NOT NULL REFERENCES grants ON DELETE CASCADE,
    -- handover, cookie, code, device, access, refresh or personal.
    kind       TEXT NOT NULL,
    -- Empty unless it is narrower than the grant's.
    scope      TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    -- A used token is kept, so that its replay is noticed.
    used_at    BIGINT NOT NULL
);
CREATE INDEX tokens_grant ON tokens (grant_id);
CREATE INDEX tokens_expiry ON tokens (expires_at);

-- Members of a group, or with NULL everyone, get the value in the claim of that name.
CREATE TABLE app_claims (
    app_id     TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    position   BIGINT NOT NULL,
    name       TEXT NOT NULL,
    group_name TEXT REFERENCES user_groups ON DELETE CASCADE,
    value      TEXT NOT NULL,
    PRIMARY KEY (app_id, position)
);

CREATE TABLE app_icons (
    app_id     TEXT PRIMARY KEY REFERENCES apps ON DELETE CASCADE,
    hash       TEXT NOT NULL,
    media_type TEXT NOT NULL,
    -- In base64, as the engines share no binary type.
    content    TEXT NOT NULL
);

-- The sessions that signed in to an OIDC client. However a session ends, session_id
-- becomes NULL, and the row then waits to be turned into a back-channel logout.
CREATE TABLE app_sessions (
    id         TEXT PRIMARY KEY,
    app_id     TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    session_id TEXT REFERENCES sessions ON DELETE SET NULL,
    -- What the client knows them by. No foreign keys: the logout outlives both.
    sid        TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    UNIQUE (session_id, app_id)
);
CREATE INDEX app_sessions_user ON app_sessions (user_id);

-- Devices that wait for a person's answer. An approved one becomes a grant with a token of this hash.
CREATE TABLE device_codes (
    hash           TEXT PRIMARY KEY,
    user_code_hash TEXT NOT NULL UNIQUE,
    app_id         TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    scope          TEXT NOT NULL,
    address        TEXT NOT NULL,
    denied         BOOLEAN NOT NULL,
    polled_at      BIGINT NOT NULL,
    expires_at     BIGINT NOT NULL
);
CREATE INDEX device_codes_expiry ON device_codes (expires_at);

-- The latest writes that could end or alter access. Each server reads them, and forgets the answers that they name.
CREATE TABLE changes (
    number  BIGINT PRIMARY KEY,
    -- Random, as a restored database gives out the same numbers again.
    id      TEXT NOT NULL,
    -- account, group, app or everything.
    kind    TEXT NOT NULL,
    subject TEXT NOT NULL
);

-- Why requests were refused lately, for admins. app_id is empty where no app was found.
CREATE TABLE refusals (
    app_id TEXT NOT NULL,
    cause  TEXT NOT NULL,
    detail TEXT NOT NULL,
    total  BIGINT NOT NULL,
    at     BIGINT NOT NULL,
    PRIMARY KEY (app_id, cause, detail)
);

-- An uploaded file of accounts, from its preview to its result.
CREATE TABLE imports (
    id         TEXT PRIMARY KEY,
    session_id TEXT NOT NULL UNIQUE REFERENCES sessions ON DELETE CASCADE,
    -- receiving, checking, ready, importing, done or failed.
    state      TEXT NOT NULL,
    size       BIGINT NOT NULL,
    rows_done  BIGINT NOT NULL,
    rows_total BIGINT NOT NULL,
    -- The report, sealed.
    outcome    TEXT NOT NULL,
    -- A worker claims it by moving due_at forward, so it comes due again if the worker dies.
    worker     TEXT NOT NULL,
    tries      BIGINT NOT NULL,
    due_at     BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- That file in sealed pieces, until it is imported or refused.
CREATE TABLE import_parts (
    import_id TEXT NOT NULL REFERENCES imports ON DELETE CASCADE,
    position  BIGINT NOT NULL,
    sealed    TEXT NOT NULL,
    PRIMARY KEY (import_id, position)
);

-- Queries that are too long for a redirect's header, sealed.
CREATE TABLE saved_queries (
    id         TEXT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX saved_queries_expiry ON saved_queries (expires_at);

-- A sign-in through a provider that is under way. The id is the hash of its state and its browser.
CREATE TABLE provider_flows (
    id         TEXT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX provider_flows_expiry ON provider_flows (expires_at);

-- Settings that were saved on the pages or by command, by the flag's name. A secret is sealed.
CREATE TABLE settings (
    name     TEXT PRIMARY KEY,
    -- New at each save, so that a process can see a change without reading the values.
    revision TEXT NOT NULL,
    value    TEXT NOT NULL
);

-- Settings from outside that are checked only at the first start with them, and passed.
CREATE TABLE accepted_settings (
    name TEXT PRIMARY KEY
);

-- RSA keys that sign ID tokens, sealed. The newest signs.
CREATE TABLE signing_keys (
    version    BIGINT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

-- Rate limits. The subject is a keyed hash, as it may be anything that someone typed.
CREATE TABLE counters (
    subject       TEXT NOT NULL,
    name          TEXT NOT NULL,
    hits          BIGINT NOT NULL,
    blocked_until BIGINT NOT NULL,
    expires_at    BIGINT NOT NULL,
    PRIMARY KEY (subject, name)
);
CREATE INDEX counters_expiry ON counters (expires_at);

-- Messages to send. The sealed body is erased once a message is sent or has expired.
CREATE TABLE outbox (
    id         TEXT PRIMARY KEY,
    channel    TEXT NOT NULL,
    recipient  TEXT NOT NULL,
    body       TEXT NOT NULL,
    state      TEXT NOT NULL CHECK (state IN ('queued', 'sent', 'failed')),
    tries      BIGINT NOT NULL,
    last_error TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- A worker claims a message by moving this forward, so it comes due again if the worker dies.
    due_at     BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    receipt    TEXT NOT NULL DEFAULT ''
);
CREATE INDEX outbox_due ON outbox (channel, due_at, id) WHERE state = 'queued';
CREATE INDEX outbox_created ON outbox (created_at);
CREATE INDEX outbox_troubled ON outbox (created_at) WHERE last_error <> '';
CREATE INDEX outbox_webhook ON outbox (recipient, state, due_at, id) WHERE channel = 'webhook';

-- Endpoints that get audit events. Their messages have the webhook's id as recipient.
CREATE TABLE webhooks (
    id           TEXT PRIMARY KEY,
    host         TEXT NOT NULL,
    url_hash     TEXT NOT NULL UNIQUE,
    -- The URL and the secret, sealed.
    endpoint     TEXT NOT NULL,
    -- Names separated by spaces, or empty for every event.
    events       TEXT NOT NULL,
    declared     BOOLEAN NOT NULL,
    failures     BIGINT NOT NULL,
    paused_until BIGINT NOT NULL,
    created_at   BIGINT NOT NULL
);

-- No foreign key: events outlive the account that they are about.
CREATE TABLE audit_events (
    id         TEXT PRIMARY KEY,
    at         BIGINT NOT NULL,
    event      TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    -- The admin who did it, if that was done on an admin page.
    actor_id   TEXT NOT NULL,
    detail     TEXT NOT NULL,
    address    TEXT NOT NULL,
    user_agent TEXT NOT NULL
);
CREATE INDEX audit_at ON audit_events (at, id);
CREATE INDEX audit_user ON audit_events (user_id, at, id);
CREATE INDEX audit_event ON audit_events (event, at, id);

-- Running counts, so that the overview need not count rows. day is the start of a
-- UTC day, or 0 for a total.
CREATE TABLE tallies (
    name    TEXT NOT NULL,
    day     BIGINT NOT NULL,
    -- Each process counts a day in a row of its own, so that no replica waits for another. Empty for a total.
    process TEXT NOT NULL,
    total   BIGINT NOT NULL,
    PRIMARY KEY (day, name, process)
);
