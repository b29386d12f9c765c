-- Follows with-matching.sql. A path stands in only for a request that has no view.
SELECT MIN(m.method) AS method, MIN(NULLIF(m.view_name, '')) AS view_name, MIN(m.path) AS path, MAX(m.path) AS last_path,
       COUNT(CASE WHEN s.status_code >= 500 THEN 1 END) AS errors,
       COALESCE(SUM(q.query_count), 0) AS query_count,
       COALESCE(SUM(q.db_ms), 0) AS db_ms,
       GROUP_CONCAT(m.time_taken SEPARATOR ' ') AS times,
       SUBSTRING_INDEX(GROUP_CONCAT(m.id ORDER BY m.time_taken DESC), ',', 1) AS slowest_id
FROM matching m
LEFT JOIN silk_response s ON s.request_id = m.id
LEFT JOIN (
  SELECT request_id, COUNT(*) AS query_count, SUM(time_taken) AS db_ms FROM silk_sqlquery GROUP BY request_id
) q ON q.request_id = m.id
WHERE m.time_taken IS NOT NULL
GROUP BY m.method, CAST(NULLIF(m.view_name, '') AS BINARY), CASE WHEN NULLIF(m.view_name, '') IS NULL THEN CAST(m.path AS BINARY) END
