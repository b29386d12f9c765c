-- The start of every statement that takes filters. $1 is a JSON object of them; one that is absent keeps every request.
WITH filter AS MATERIALIZED (
  SELECT * FROM json_to_record($1::json) AS f(
    "pathContains" text, "viewContains" text, methods text[], "statusFrom" int, "statusTo" int,
    since timestamptz, until timestamptz, "minMs" float8, "minQueries" bigint, finished boolean, words text[]
  )
), matching AS (
  SELECT r.id, r.start_time, r.time_taken, r.method, r.path, r.view_name,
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
)
