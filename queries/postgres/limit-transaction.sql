-- Every setting ends with the transaction, so a pooler hands the connection on unchanged.
-- This query also takes the snapshot, after which the server refuses SET TRANSACTION READ WRITE.
SELECT pg_catalog.pg_backend_pid() AS pid,
       pg_catalog.set_config('statement_timeout', $1, true),
       pg_catalog.set_config('lock_timeout', $2, true),
       pg_catalog.set_config('idle_in_transaction_session_timeout', $3, true),
       pg_catalog.set_config('standard_conforming_strings', 'on', true),
       pg_catalog.set_config('jit', 'off', true),
       pg_catalog.set_config('DateStyle', 'ISO', true),
       pg_catalog.set_config('application_name', 'silk-inspect', true)
