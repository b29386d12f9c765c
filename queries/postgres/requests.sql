-- Follows with-matching.sql.
, chosen AS (
  SELECT m.id, m.start_time,
         CASE $4::text
           WHEN 'slowest' THEN m.time_taken
           WHEN 'queries' THEN (SELECT count(*) FROM silk_sqlquery WHERE request_id = m.id)
           WHEN 'db' THEN (SELECT sum(time_taken) FROM silk_sqlquery WHERE request_id = m.id)
         END AS weight
  FROM matching m
  WHERE m.words_found IS NULL OR m.words_found = (SELECT greatest(max(words_found), 1) FROM matching)
  ORDER BY weight DESC NULLS LAST, m.start_time DESC, m.id
  LIMIT $5::bigint
)
SELECT r.id, r.method, r.path, r.view_name, r.time_taken, r.encoded_headers, q.query_count, q.db_ms,
       (SELECT status_code FROM silk_response WHERE request_id = r.id) AS status_code,
       to_char(r.start_time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS started_at,
       coalesce(octet_length(r.pyprofile), 0) > 0 AS profiled
FROM chosen c
-- Looked up by key, since a join on a misjudged count of rows could scan the table for each.
CROSS JOIN LATERAL (SELECT * FROM silk_request WHERE id = c.id LIMIT 1) r
CROSS JOIN LATERAL (
  SELECT count(*) AS query_count, coalesce(sum(time_taken), 0) AS db_ms FROM silk_sqlquery
  WHERE request_id = r.id AND $6::boolean
) q
ORDER BY c.weight DESC NULLS LAST, c.start_time DESC, c.id
