-- The start of every statement that takes filters. $1 is a JSON object of them; one that is absent keeps every request.
-- Each is read from $1 in place, so that the planner drops the absent ones and does not expect a single row.
WITH matching AS NOT MATERIALIZED (
  SELECT r.id, r.start_time, r.time_taken, r.method, r.path, r.view_name,
         CASE WHEN $1::json ->> 'words' IS NOT NULL THEN (
           SELECT count(*) FROM json_array_elements_text($1::json -> 'words') AS word
           WHERE strpos(lower(concat(r.path, ' ', r.view_name)), word) > 0
         ) END AS words_found
  FROM silk_request r
  WHERE ($2::text IS NULL OR r.id LIKE $2::text || '%')
    AND ($3::json IS NULL OR r.path = ANY (ARRAY(SELECT json_array_elements_text($3::json))))
    AND ($1::json ->> 'pathContains' IS NULL OR strpos(lower(r.path), lower($1::json ->> 'pathContains')) > 0)
    AND ($1::json ->> 'viewContains' IS NULL OR strpos(lower(r.view_name), lower($1::json ->> 'viewContains')) > 0)
    AND ($1::json ->> 'methods' IS NULL OR r.method = ANY (ARRAY(SELECT json_array_elements_text($1::json -> 'methods'))))
    AND ($1::json ->> 'since' IS NULL OR r.start_time >= ($1::json ->> 'since')::timestamptz)
    AND ($1::json ->> 'until' IS NULL OR r.start_time <= ($1::json ->> 'until')::timestamptz)
    AND ($1::json ->> 'minMs' IS NULL OR r.time_taken >= ($1::json ->> 'minMs')::float8)
    AND ($1::json ->> 'finished' IS NULL OR (r.time_taken IS NOT NULL) = ($1::json ->> 'finished')::boolean)
    AND ($1::json ->> 'statusFrom' IS NULL OR (
      SELECT status_code FROM silk_response WHERE request_id = r.id
    ) BETWEEN ($1::json ->> 'statusFrom')::int AND ($1::json ->> 'statusTo')::int)
    AND ($1::json ->> 'minQueries' IS NULL OR (
      SELECT count(*) FROM silk_sqlquery WHERE request_id = r.id
    ) >= ($1::json ->> 'minQueries')::bigint)
)
