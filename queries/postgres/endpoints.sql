-- Follows with-matching.sql. A path stands in only for a request that has no view.
SELECT m.method, nullif(m.view_name, '') AS view_name, min(m.path) AS path,
       count(*) AS requests,
       count(*) FILTER (WHERE s.status_code >= 500) AS errors,
       coalesce(sum(q.query_count), 0) AS query_count,
       coalesce(sum(q.db_ms), 0) AS db_ms,
       string_agg(m.time_taken::text, ' ') AS times,
       (array_agg(m.id ORDER BY m.time_taken DESC))[1] AS slowest_id
FROM matching m
LEFT JOIN silk_response s ON s.request_id = m.id
LEFT JOIN (
  SELECT request_id, count(*) AS query_count, sum(time_taken) AS db_ms FROM silk_sqlquery GROUP BY request_id
) q ON q.request_id = m.id
WHERE m.time_taken IS NOT NULL
GROUP BY m.method, nullif(m.view_name, ''), CASE WHEN nullif(m.view_name, '') IS NULL THEN m.path END
