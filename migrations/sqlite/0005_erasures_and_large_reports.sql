-- Files whose rows have gone, until the storage has erased them too. A key that ends in a slash
-- stands for all files below it.
CREATE TABLE erasures (
    key    TEXT    NOT NULL PRIMARY KEY,
    due_at INTEGER NOT NULL
) STRICT;

-- A large report is a file. `report` then has all of it but the lists of components.
ALTER TABLE jobs ADD COLUMN report_blob TEXT;
