-- $1 is a JSON object of filters; one that is absent keeps every request.
WITH filter AS MATERIALIZED (
  SELECT * FROM json_to_record($1::json) AS f(
    "pathContains" text, "viewContains" text, methods text[], "statusFrom" int, "statusTo" int,
    since timestamptz, until timestamptz, "minMs" float8, "minQueries" bigint, finished boolean, words text[]
  )
), matching AS (
  SELECT r.id, r.start_time, r.time_taken,
         CASE WHEN f.words IS NOT NULL THEN (
           SELECT count(*) FROM unnest(f.words) AS word WHERE strpos(lower(concat(r.path, ' ', r.view_name)), word) > 0
         ) END AS words_found
  FROM silk_request r, filter f
  WHERE ($2::text IS NULL OR r.id LIKE $2::text || '%')
    AND ($3::json IS NULL OR r.path = ANY (ARRAY(SELECT json_array_elements_text($3::json))))
    AND (f."pathContains" IS NULL OR strpos(lower(r.path), lower(f."pathContains")) > 0)
    AND (f."viewContains" IS NULL OR strpos(lower(r.view_name), lower(f."viewContains")) > 0)
    AND (f.methods IS NULL OR r.method = ANY (f.methods))
    AND (f.since IS NULL OR r.start_time >= f.since)
    AND (f.until IS NULL OR r.start_time <= f.until)
    AND (f."minMs" IS NULL OR r.time_taken >= f."minMs")
    AND (f.finished IS NULL OR (r.time_taken IS NOT NULL) = f.finished)
    AND (f."statusFrom" IS NULL OR (
      SELECT status_code FROM silk_response WHERE request_id = r.id
    ) BETWEEN f."statusFrom" AND f."statusTo")
    AND (f."minQueries" IS NULL OR (SELECT count(*) FROM silk_sqlquery WHERE request_id = r.id) >= f."minQueries")
), chosen AS (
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
SELECT r.id, r.method, r.path, r.view_name, r.time_taken, r.encoded_headers, s.status_code, q.query_count, q.db_ms,
       to_char(r.start_time AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS started_at,
       coalesce(octet_length(r.pyprofile), 0) > 0 AS profiled
FROM chosen c
JOIN silk_request r ON r.id = c.id
LEFT JOIN silk_response s ON s.request_id = r.id
CROSS JOIN LATERAL (
  SELECT count(*) AS query_count, coalesce(sum(time_taken), 0) AS db_ms FROM silk_sqlquery
  WHERE request_id = r.id AND $6::boolean
) q
ORDER BY c.weight DESC NULLS LAST, c.start_time DESC, c.id
