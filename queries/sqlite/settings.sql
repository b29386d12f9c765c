-- The file is opened read-only besides. A file's own schema may call no function that has side effects.
PRAGMA query_only = ON;
PRAGMA trusted_schema = OFF;
PRAGMA busy_timeout = 100;
