CREATE TABLE cache_entries (
    tenant TEXT COLLATE "C" NOT NULL,
    key    TEXT COLLATE "C" NOT NULL,
    job_id TEXT COLLATE "C" NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    blob   TEXT   NOT NULL,
    start  BIGINT NOT NULL,
    bytes  BIGINT NOT NULL,
    PRIMARY KEY (tenant, key)
);

CREATE INDEX cache_entries_by_job ON cache_entries (job_id);
