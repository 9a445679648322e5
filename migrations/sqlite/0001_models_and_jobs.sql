-- Ids are UUIDv7, so they sort by age. Times are milliseconds since 1970 on the database's clock.

-- An uploaded file.
CREATE TABLE models (
    id         TEXT    NOT NULL PRIMARY KEY,
    tenant     TEXT    NOT NULL,
    name       TEXT    NOT NULL,
    blob       TEXT    NOT NULL,
    -- False for a file that came with a job: it goes when the last job that uses it goes.
    standalone INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    -- JSON, filled in the first time that it is asked for.
    inspection TEXT
) STRICT;

CREATE TABLE jobs (
    id              TEXT    NOT NULL PRIMARY KEY,
    tenant          TEXT    NOT NULL,
    -- No foreign key: a job that has ended outlives its model.
    model_id        TEXT    NOT NULL,
    name            TEXT    NOT NULL,
    status          TEXT    NOT NULL
        CHECK (status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')),
    params          TEXT    NOT NULL,
    idempotency_key TEXT,
    -- A hash of the request, to tell a repeat from another use of the same key.
    fingerprint     TEXT    NOT NULL,
    attempts        INTEGER NOT NULL DEFAULT 0,
    -- Only the worker that holds this token may change a running job.
    lease           TEXT,
    -- When a worker may next claim the job. While it runs, this is the end of the lease.
    claimable_at    INTEGER NOT NULL,
    created_at      INTEGER NOT NULL,
    started_at      INTEGER,
    finished_at     INTEGER,
    result_blob     TEXT,
    -- JSON. The report is last, so that reading the other columns never walks over it.
    progress        TEXT,
    error           TEXT,
    metrics         TEXT,
    warnings        TEXT,
    report          TEXT
) STRICT;

CREATE INDEX jobs_to_claim ON jobs (id, claimable_at) WHERE status IN ('queued', 'running');
CREATE INDEX jobs_by_tenant ON jobs (tenant, id);
CREATE INDEX jobs_by_status ON jobs (tenant, status, id);
CREATE INDEX jobs_by_model ON jobs (model_id);
CREATE UNIQUE INDEX jobs_by_idempotency_key ON jobs (tenant, idempotency_key)
    WHERE idempotency_key IS NOT NULL;
