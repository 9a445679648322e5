-- JSON, like `metrics`. Null for the jobs of older releases.
ALTER TABLE jobs ADD COLUMN containment TEXT;
