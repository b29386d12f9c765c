-- Reads only the catalog, so it needs no privilege and waits for no lock on Silk's tables.
SELECT json_build_object(
  'identity', concat(extract(epoch FROM pg_postmaster_start_time()), '/', current_database()),
  'user', current_user,
  'searchPath', current_schemas(false),
  'schemaExists', EXISTS (SELECT FROM pg_namespace WHERE nspname = $1),
  'databases', ARRAY(
    SELECT datname FROM pg_database
    WHERE datallowconn AND NOT datistemplate AND has_database_privilege(oid, 'CONNECT')
    ORDER BY datname
  ),
  'schemas', ARRAY(
    SELECT json_build_object(
      'name', n.nspname,
      'usable', has_schema_privilege(n.oid, 'USAGE'),
      'tables', json_agg(json_build_object(
        'name', c.relname,
        'readable', has_table_privilege(c.oid, 'SELECT'),
        'columns', ARRAY(
          SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum
        )
      ) ORDER BY c.relname)
    )
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relname LIKE 'silk\_%' AND c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't'
    GROUP BY n.oid, n.nspname
    HAVING bool_or(c.relname = 'silk_request')
    ORDER BY n.nspname
  )
) AS location
