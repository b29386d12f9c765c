-- $1 is a JSON list of table names. Reads only the catalog, so it needs no privilege on the tables and takes no lock.
SELECT DISTINCT ON (c.relname)
       c.relname AS name,
       c.relkind IN ('r', 'p', 'm') AS stored,
       (
         SELECT sum(CASE WHEN p.reltuples > 0 THEN p.reltuples::bigint
                         ELSE coalesce(nullif(pg_stat_get_live_tuples(p.oid), 0), CASE WHEN p.reltuples = 0 THEN 0 END) END)
         FROM pg_class p
         WHERE p.relkind IN ('r', 'm')
           AND p.oid = ANY (c.oid || ARRAY(SELECT inhrelid FROM pg_inherits WHERE inhparent = c.oid))
       ) AS row_count,
       (
         SELECT json_agg(json_build_object(
           'name', a.attname,
           'type', CASE WHEN t.typtype = 'e' THEN 'text' ELSE format_type(coalesce(nullif(t.typbasetype, 0), t.oid), NULL) END,
           'nullable', NOT a.attnotnull,
           'generated', a.attgenerated <> '',
           'primary', EXISTS (
             SELECT FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype = 'p' AND a.attnum = ANY (k.conkey)
           ),
           'unique', EXISTS (
             SELECT FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype IN ('p', 'u') AND k.conkey = ARRAY[a.attnum]
           ),
           'references', (
             SELECT min(target.relname::text) FROM pg_constraint k JOIN pg_class target ON target.oid = k.confrelid
             WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.conkey = ARRAY[a.attnum] AND k.conparentid = 0
           ),
           'length', a.attlen,
           'modifier', a.atttypmod,
           'bytesPerCharacter', pg_encoding_max_length(pg_char_to_encoding(getdatabaseencoding()))
         ) ORDER BY a.attnum)
         FROM pg_attribute a JOIN pg_type t ON t.oid = a.atttypid
         WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
       ) AS columns
FROM pg_class c
WHERE c.relname = ANY (ARRAY(SELECT json_array_elements_text($1::json)::name))
  AND c.relkind IN ('r', 'p', 'm', 'v', 'f')
ORDER BY c.relname, pg_table_is_visible(c.oid) DESC, c.reltuples DESC
