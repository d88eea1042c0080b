-- Format 2: accounts have a state, sign-ins record their first proof, and codes their maker.
-- Apps get paths, options and a client id, and a grant may outlive its session.

-- Format 1 reads users.verified for every session and data_keys.wrapped for /healthz.
-- Without those columns, a server of that format that still runs lets nobody in.
ALTER TABLE data_keys RENAME COLUMN wrapped TO sealed;

ALTER TABLE users ADD COLUMN state TEXT NOT NULL DEFAULT 'signing-up'
    CHECK (state = 'active' OR state = 'invited' OR state = 'signing-up' OR state = 'importing');
ALTER TABLE users ADD COLUMN email_verified BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE users SET
    state = CASE
        WHEN verified AND password_hash <> '' THEN 'active'
        WHEN verified THEN 'invited'
        WHEN signup_login <> '' THEN 'signing-up'
        ELSE 'importing'
    END,
    email_verified = (verified AND email IS NOT NULL);
ALTER TABLE users DROP COLUMN verified;

-- Each of the three records a sign-in, and each may be gone by now.
ALTER TABLE users ADD COLUMN signed_in_at BIGINT NOT NULL DEFAULT 0;
UPDATE users SET signed_in_at = latest.at FROM (SELECT user_id, MAX(at) AS at FROM (
        SELECT user_id, at FROM audit_events WHERE event = 'session.signed_in'
        UNION ALL SELECT user_id, seen_at FROM known_browsers
        UNION ALL SELECT user_id, created_at FROM sessions
    ) sign_ins GROUP BY user_id) latest WHERE latest.user_id = users.id;
CREATE INDEX factors_confirmed ON factors (user_id, method) WHERE confirmed_at > 0;
CREATE INDEX users_disabled ON users (created_at, id) WHERE disabled;
CREATE INDEX users_invited ON users (created_at, id) WHERE state = 'invited';
CREATE INDEX users_signing_up ON users (created_at, id) WHERE state = 'signing-up';

ALTER TABLE users ADD COLUMN ldap_id TEXT NOT NULL DEFAULT '';
CREATE UNIQUE INDEX users_ldap ON users (ldap_id) WHERE ldap_id <> '';
ALTER TABLE users ADD COLUMN passkey_offer TEXT NOT NULL DEFAULT '';
ALTER TABLE users ADD COLUMN language TEXT NOT NULL DEFAULT '';
ALTER TABLE users ADD COLUMN last_language TEXT NOT NULL DEFAULT '';

CREATE TABLE ldap_disabled (
    user_id TEXT PRIMARY KEY REFERENCES users ON DELETE CASCADE
);

CREATE TABLE ldap_groups (
    group_name TEXT PRIMARY KEY REFERENCES user_groups ON DELETE CASCADE,
    source     TEXT NOT NULL
);

CREATE TABLE ldap_sync (
    id          BIGINT PRIMARY KEY,
    requested   BOOLEAN NOT NULL DEFAULT FALSE,
    started_at  BIGINT NOT NULL DEFAULT 0,
    finished_at BIGINT NOT NULL DEFAULT 0,
    report      TEXT NOT NULL DEFAULT ''
);

CREATE TABLE providers (
    name         TEXT PRIMARY KEY,
    kind         TEXT NOT NULL,
    label        TEXT NOT NULL,
    issuer       TEXT NOT NULL,
    client_id    TEXT NOT NULL,
    secret       TEXT NOT NULL,
    scopes       TEXT NOT NULL,
    signup       BOOLEAN NOT NULL,
    groups_claim TEXT NOT NULL,
    declared     BOOLEAN NOT NULL,
    created_at   BIGINT NOT NULL
);

CREATE TABLE provider_groups (
    provider   TEXT NOT NULL REFERENCES providers ON DELETE CASCADE,
    value      TEXT NOT NULL,
    group_name TEXT NOT NULL REFERENCES user_groups ON DELETE CASCADE,
    PRIMARY KEY (provider, value, group_name)
);

CREATE TABLE identities (
    issuer     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    label      TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (user_id, issuer)
);

CREATE TABLE api_keys (
    name       TEXT PRIMARY KEY,
    hash       TEXT NOT NULL UNIQUE,
    read_only  BOOLEAN NOT NULL,
    maker_id   TEXT REFERENCES users ON DELETE CASCADE,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL
);

ALTER TABLE codes ADD COLUMN admin_id TEXT NOT NULL DEFAULT '';
ALTER TABLE codes ADD COLUMN session_id TEXT NOT NULL DEFAULT '';
CREATE INDEX codes_admin ON codes (admin_id) WHERE admin_id <> '';

ALTER TABLE sessions RENAME COLUMN vouched TO may_enrol;
ALTER TABLE sessions ADD COLUMN may_enrol_by TEXT NOT NULL DEFAULT '';
ALTER TABLE sessions ADD COLUMN factor_id TEXT NOT NULL DEFAULT '';
CREATE INDEX sessions_may_enrol_by ON sessions (may_enrol_by) WHERE may_enrol_by <> '';
-- Format 1 let a proof count after all the factors that could have given it were removed.
UPDATE sessions SET factor_at = 0 WHERE factor_at > 0 AND NOT EXISTS (SELECT 1 FROM factors f
    WHERE f.user_id = sessions.user_id AND f.confirmed_at > 0 AND f.confirmed_at <= sessions.factor_at);
UPDATE sessions SET trusted = FALSE WHERE trusted AND NOT EXISTS (SELECT 1 FROM factors f
    WHERE f.user_id = sessions.user_id AND f.confirmed_at > 0 AND f.confirmed_at <= sessions.auth_at);

ALTER TABLE attempts RENAME COLUMN reset_via TO first_proof_via;
ALTER TABLE attempts ADD COLUMN first_proof TEXT NOT NULL DEFAULT '';
UPDATE attempts SET first_proof = CASE
    WHEN reset_code = '' THEN 'pwd'
    WHEN first_proof_via LIKE '+%' AND first_proof_via NOT LIKE '%@%' THEN 'code'
    ELSE 'link'
END WHERE session_id IS NULL;
UPDATE codes SET purpose = 'confirm-reset'
    WHERE identity_kind = 'factor' AND scope IN (SELECT id FROM attempts WHERE reset_code <> '');

ALTER TABLE users ADD COLUMN given_name TEXT NOT NULL DEFAULT '';
ALTER TABLE users ADD COLUMN family_name TEXT NOT NULL DEFAULT '';

ALTER TABLE apps ADD COLUMN client_id TEXT NOT NULL DEFAULT '';
ALTER TABLE apps ADD COLUMN logout_uri TEXT NOT NULL DEFAULT '';
ALTER TABLE apps ADD COLUMN preset TEXT NOT NULL DEFAULT '';
ALTER TABLE apps ADD COLUMN description TEXT NOT NULL DEFAULT '';
ALTER TABLE apps ADD COLUMN tokens BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN preflight BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN offline BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN device BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN client_credentials BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN hidden BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE apps ADD COLUMN declared BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE user_groups ADD COLUMN declared BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE apps SET client_id = id;
CREATE UNIQUE INDEX apps_client_id ON apps (client_id);

-- SQLite cannot drop a NOT NULL or a CHECK, so these two tables are made again.
CREATE TABLE old_grants AS SELECT * FROM grants;
CREATE TABLE old_tokens AS SELECT * FROM tokens;
DROP TABLE tokens;
DROP TABLE grants;

CREATE TABLE grants (
    id         TEXT PRIMARY KEY,
    app_id     TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    flow       TEXT NOT NULL,
    user_id    TEXT REFERENCES users ON DELETE CASCADE,
    session_id TEXT REFERENCES sessions ON DELETE CASCADE,
    target     TEXT NOT NULL,
    challenge  TEXT NOT NULL,
    scope      TEXT NOT NULL,
    nonce      TEXT NOT NULL,
    sid        TEXT NOT NULL,
    amr        TEXT NOT NULL,
    auth_at    BIGINT NOT NULL,
    factor_at  BIGINT NOT NULL,
    factor_id  TEXT NOT NULL,
    trusted    BOOLEAN NOT NULL,
    label      TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL
);
CREATE INDEX grants_session ON grants (session_id, app_id, id);
CREATE INDEX grants_user ON grants (user_id, app_id, id);
CREATE INDEX grants_app ON grants (app_id, flow, id);

CREATE TABLE tokens (
    hash       TEXT PRIMARY KEY,
    grant_id   TEXT NOT NULL REFERENCES grants ON DELETE CASCADE,
    kind       TEXT NOT NULL,
    scope      TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL
);
CREATE INDEX tokens_grant ON tokens (grant_id);
CREATE INDEX tokens_expiry ON tokens (expires_at);

INSERT INTO grants (id, app_id, flow, user_id, session_id, target, challenge, scope, nonce, sid,
        amr, auth_at, factor_at, factor_id, trusted, label, created_at, used_at)
    SELECT g.id, g.app_id, CASE WHEN g.scope = '' THEN 'proxy' ELSE 'code' END, s.user_id, g.session_id, g.target, g.challenge, g.scope, g.nonce, g.session_id,
        g.amr, g.auth_at, CASE WHEN s.factor_at <= g.auth_at THEN s.factor_at ELSE 0 END, '', COALESCE(s.trusted, FALSE), '', g.auth_at, 0
    FROM old_grants g LEFT JOIN sessions s ON s.id = g.session_id;
INSERT INTO tokens (hash, grant_id, kind, scope, created_at, expires_at, used_at)
    SELECT hash, grant_id, kind, '', created_at, expires_at, used_at FROM old_tokens;
DROP TABLE old_tokens;
DROP TABLE old_grants;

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
    content    TEXT NOT NULL
);

CREATE TABLE app_sessions (
    id         TEXT PRIMARY KEY,
    app_id     TEXT NOT NULL REFERENCES apps ON DELETE CASCADE,
    session_id TEXT REFERENCES sessions ON DELETE SET NULL,
    sid        TEXT NOT NULL,
    user_id    TEXT NOT NULL,
    UNIQUE (session_id, app_id)
);
CREATE INDEX app_sessions_user ON app_sessions (user_id);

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

ALTER TABLE outbox ADD COLUMN receipt TEXT NOT NULL DEFAULT '';
CREATE INDEX outbox_webhook ON outbox (recipient, state, due_at, id) WHERE channel = 'webhook';

CREATE TABLE webhooks (
    id           TEXT PRIMARY KEY,
    host         TEXT NOT NULL,
    url_hash     TEXT NOT NULL UNIQUE,
    endpoint     TEXT NOT NULL,
    events       TEXT NOT NULL,
    declared     BOOLEAN NOT NULL,
    failures     BIGINT NOT NULL,
    paused_until BIGINT NOT NULL,
    created_at   BIGINT NOT NULL
);

CREATE TABLE changes (
    number  BIGINT PRIMARY KEY,
    id      TEXT NOT NULL,
    kind    TEXT NOT NULL,
    subject TEXT NOT NULL
);

CREATE TABLE accepted_settings (
    name TEXT PRIMARY KEY
);

CREATE TABLE settings (
    name     TEXT PRIMARY KEY,
    revision TEXT NOT NULL,
    value    TEXT NOT NULL
);

CREATE TABLE refusals (
    app_id TEXT NOT NULL,
    cause  TEXT NOT NULL,
    detail TEXT NOT NULL,
    total  BIGINT NOT NULL,
    at     BIGINT NOT NULL,
    PRIMARY KEY (app_id, cause, detail)
);

CREATE TABLE imports (
    id         TEXT PRIMARY KEY,
    session_id TEXT NOT NULL UNIQUE REFERENCES sessions ON DELETE CASCADE,
    state      TEXT NOT NULL,
    size       BIGINT NOT NULL,
    rows_done  BIGINT NOT NULL,
    rows_total BIGINT NOT NULL,
    outcome    TEXT NOT NULL,
    worker     TEXT NOT NULL,
    tries      BIGINT NOT NULL,
    due_at     BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE import_parts (
    import_id TEXT NOT NULL REFERENCES imports ON DELETE CASCADE,
    position  BIGINT NOT NULL,
    sealed    TEXT NOT NULL,
    PRIMARY KEY (import_id, position)
);

CREATE TABLE saved_queries (
    id         TEXT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX saved_queries_expiry ON saved_queries (expires_at);

CREATE TABLE provider_flows (
    id         TEXT PRIMARY KEY,
    sealed     TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX provider_flows_expiry ON provider_flows (expires_at);

INSERT INTO app_sessions (id, app_id, session_id, sid, user_id)
    SELECT MIN(g.id), g.app_id, g.session_id, g.session_id, g.user_id FROM grants g JOIN apps a ON a.id = g.app_id
    WHERE g.flow = 'code' AND g.user_id IS NOT NULL GROUP BY g.app_id, g.session_id, g.user_id;
