-- One row. The storage holds the same id, so that a database never sweeps another's files.
CREATE TABLE installation (
    one    INTEGER NOT NULL PRIMARY KEY CHECK (one = 1),
    id     TEXT    NOT NULL,
    -- 1 once the id has been written to the storage.
    paired INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE tenants (
    name           TEXT    NOT NULL PRIMARY KEY,
    -- The higher it is, the more recently a worker took one of the tenant's jobs.
    turn           INTEGER NOT NULL DEFAULT 0,
    webhook_secret TEXT
) STRICT;

INSERT INTO tenants (name) SELECT DISTINCT tenant FROM jobs;

-- A revoked key keeps its row, so that revoking the last one does not open the service.
CREATE TABLE api_keys (
    id         TEXT    NOT NULL PRIMARY KEY,
    tenant     TEXT    NOT NULL,
    sha256     TEXT    NOT NULL UNIQUE,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
) STRICT;

-- A job's webhook. The row is made with the job, and falls due when the job has ended.
CREATE TABLE deliveries (
    job_id   TEXT    NOT NULL PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    url      TEXT    NOT NULL,
    status   TEXT    NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'delivered', 'failed')),
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at   INTEGER NOT NULL DEFAULT 0,
    -- What went wrong the last time.
    fault    TEXT
) STRICT;

CREATE INDEX deliveries_to_make ON deliveries (due_at) WHERE status = 'pending';

-- How often a passing fault has put the job back. `attempts` counts only workers that were lost.
ALTER TABLE jobs ADD COLUMN retries INTEGER NOT NULL DEFAULT 0;

DROP INDEX jobs_to_claim;
CREATE INDEX jobs_to_claim ON jobs (tenant, created_at, id) WHERE status IN ('queued', 'running');
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;
CREATE INDEX models_by_age ON models (created_at) WHERE standalone = 1;
