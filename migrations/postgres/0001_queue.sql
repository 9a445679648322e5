-- The same tables as in migrations/sqlite, which explains their columns. Ids are compared as bytes,
-- so that they sort by age in any locale.

CREATE FUNCTION now_ms() RETURNS BIGINT LANGUAGE sql STABLE
    AS 'SELECT floor(extract(epoch FROM statement_timestamp()) * 1000)::BIGINT';

CREATE TABLE installation (
    one    BIGINT PRIMARY KEY CHECK (one = 1),
    id     TEXT   NOT NULL,
    paired BIGINT NOT NULL DEFAULT 0
);

CREATE TABLE tenants (
    name           TEXT COLLATE "C" PRIMARY KEY,
    turn           BIGINT NOT NULL DEFAULT 0,
    webhook_secret TEXT
);

CREATE TABLE api_keys (
    id         TEXT   PRIMARY KEY,
    tenant     TEXT   NOT NULL,
    sha256     TEXT   NOT NULL UNIQUE,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT
);

CREATE TABLE models (
    id         TEXT COLLATE "C" PRIMARY KEY,
    tenant     TEXT COLLATE "C" NOT NULL,
    name       TEXT   NOT NULL,
    blob       TEXT   NOT NULL,
    standalone BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    inspection TEXT
);

CREATE TABLE jobs (
    id              TEXT COLLATE "C" PRIMARY KEY,
    tenant          TEXT COLLATE "C" NOT NULL,
    model_id        TEXT COLLATE "C" NOT NULL,
    name            TEXT   NOT NULL,
    status          TEXT   NOT NULL
        CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    params          TEXT   NOT NULL,
    idempotency_key TEXT,
    fingerprint     TEXT   NOT NULL,
    attempts        BIGINT NOT NULL DEFAULT 0,
    retries         BIGINT NOT NULL DEFAULT 0,
    lease           TEXT,
    claimable_at    BIGINT NOT NULL,
    created_at      BIGINT NOT NULL,
    started_at      BIGINT,
    finished_at     BIGINT,
    result_blob     TEXT,
    progress        TEXT,
    error           TEXT,
    metrics         TEXT,
    warnings        TEXT,
    report          TEXT
);

CREATE TABLE deliveries (
    job_id   TEXT COLLATE "C" PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    url      TEXT   NOT NULL,
    status   TEXT   NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'failed')),
    attempts BIGINT NOT NULL DEFAULT 0,
    due_at   BIGINT NOT NULL DEFAULT 0,
    fault    TEXT
);

CREATE INDEX jobs_to_claim ON jobs (tenant, created_at, id) WHERE status IN ('queued', 'running');
CREATE INDEX jobs_by_tenant ON jobs (tenant, id);
CREATE INDEX jobs_by_status ON jobs (tenant, status, id);
CREATE INDEX jobs_by_model ON jobs (model_id);
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (tenant, idempotency_key)
    WHERE idempotency_key IS NOT NULL;
CREATE INDEX models_by_age ON models (created_at) WHERE standalone = 1;
CREATE INDEX deliveries_to_make ON deliveries (due_at) WHERE status = 'pending';

-- Tells the other processes of a change as it is committed.
CREATE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' THEN
        PERFORM pg_notify('alphasim', 'ended ' || OLD.id);
    ELSE
        PERFORM pg_notify('alphasim', CASE NEW.status
            WHEN 'queued' THEN 'queued '
            WHEN 'running' THEN 'progressed '
            ELSE 'ended '
        END || NEW.id);
    END IF;
    RETURN NULL;
END
$$;

CREATE TRIGGER job_queued AFTER INSERT ON jobs
    FOR EACH ROW WHEN (NEW.finished_at IS NULL) EXECUTE FUNCTION announce_job();
CREATE TRIGGER job_changed AFTER UPDATE ON jobs
    FOR EACH ROW WHEN (NEW.status <> OLD.status OR NEW.progress <> OLD.progress)
    EXECUTE FUNCTION announce_job();
CREATE TRIGGER job_erased AFTER DELETE ON jobs
    FOR EACH ROW WHEN (OLD.finished_at IS NULL) EXECUTE FUNCTION announce_job();
