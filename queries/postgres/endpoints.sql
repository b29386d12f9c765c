-- Follows with-matching.sql. A path stands in only for a request that has no view.
-- A request's parts are grouped, not joined: where filters are misjudged, a join would scan a table for each request.
, parts AS (
  SELECT id, method, view_name, path, time_taken, false AS failed, 0::bigint AS query_count, 0::float8 AS db_ms FROM matching
  UNION ALL
  SELECT request_id, NULL, NULL, NULL, NULL, true, 0, 0 FROM silk_response WHERE status_code >= 500
  UNION ALL
  SELECT request_id, NULL, NULL, NULL, NULL, false, count(*), sum(time_taken) FROM silk_sqlquery GROUP BY request_id
), finished AS (
  SELECT id, min(method) AS method, nullif(min(view_name), '') AS view_name, min(path) AS path, min(time_taken) AS time_taken,
         bool_or(failed) AS failed, sum(query_count) AS query_count, sum(db_ms) AS db_ms
  FROM parts
  GROUP BY id
  HAVING min(time_taken) IS NOT NULL
)
SELECT method, view_name, min(path) AS path, max(path) AS last_path,
       count(*) AS requests,
       count(*) FILTER (WHERE failed) AS errors,
       sum(query_count) AS query_count,
       sum(db_ms) AS db_ms,
       string_agg(time_taken::text, ' ') AS times,
       (array_agg(id ORDER BY time_taken DESC))[1] AS slowest_id
FROM finished
GROUP BY method, view_name, CASE WHEN view_name IS NULL THEN path END
