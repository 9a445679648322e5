-- Where each entry of a tenant's cache is. The entries that a job used are one of its files, so
-- they go with it. Of several jobs that used an entry, the row names the last.
CREATE TABLE cache_entries (
    tenant TEXT    NOT NULL,
    key    TEXT    NOT NULL,
    job_id TEXT    NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    blob   TEXT    NOT NULL,
    start  INTEGER NOT NULL,
    bytes  INTEGER NOT NULL,
    PRIMARY KEY (tenant, key)
) STRICT;

CREATE INDEX cache_entries_by_job ON cache_entries (job_id);
