CREATE TABLE erasures (
    key    TEXT COLLATE "C" PRIMARY KEY,
    due_at BIGINT NOT NULL
);

ALTER TABLE jobs ADD COLUMN report_blob TEXT;
