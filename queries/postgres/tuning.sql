-- The indexes and column statistics of the tables in the JSON list $1. No sampled value leaves the server.
SELECT DISTINCT ON (c.relname)
       c.relname AS name,
       c.reltuples AS row_count,
       pg_relation_size(nullif(c.reltoastrelid, 0)) AS toast_bytes,
       (
         SELECT json_agg(json_build_object(
           'name', x.relname,
           'method', m.amname,
           'predicate', pg_get_expr(i.indpred, i.indrelid),
           'valid', i.indisvalid,
           'enforces', i.indisunique OR i.indisexclusion,
           'scans', CASE WHEN x.relkind = 'i' AND current_setting('track_counts')::boolean THEN pg_stat_get_numscans(x.oid) END,
           'keys', (
             SELECT json_agg(json_build_object(
               'definition', pg_get_indexdef(i.indexrelid, n + 1, false),
               'descending', i.indoption[n] & 1 = 1,
               'class', (SELECT opcname FROM pg_opclass WHERE oid = i.indclass[n]),
               'bytewise', (
                 SELECT CASE WHEN l.collname = 'default'
                             THEN d.datcollate IN ('C', 'POSIX') AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
                             ELSE l.collname IN ('C', 'POSIX') END
                 FROM pg_collation l, pg_database d
                 WHERE l.oid = i.indcollation[n] AND d.datname = current_database()
               )
             ) ORDER BY n)
             FROM generate_series(0, i.indnkeyatts - 1) AS n
           )
         ) ORDER BY x.relname)
         FROM pg_index i JOIN pg_class x ON x.oid = i.indexrelid JOIN pg_am m ON m.oid = x.relam
         WHERE i.indrelid = c.oid
       ) AS indexes,
       (
         SELECT json_agg(json_build_object(
           'name', s.attname,
           'distinct', s.n_distinct,
           'nullShare', s.null_frac,
           'width', s.avg_width,
           'unsampled', s.most_common_vals IS NULL AND s.histogram_bounds IS NULL
         ) ORDER BY s.inherited)
         FROM pg_stats s
         WHERE s.tablename = c.relname AND s.schemaname = (SELECT nspname FROM pg_namespace WHERE oid = c.relnamespace)
       ) AS statistics
FROM pg_class c
WHERE c.relname = ANY (ARRAY(SELECT json_array_elements_text($1::json)::name))
  AND c.relkind IN ('r', 'p', 'm')
ORDER BY c.relname, pg_table_is_visible(c.oid) DESC, c.reltuples DESC
