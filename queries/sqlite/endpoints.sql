-- Follows with-matching.sql. A path stands in only for a request that has no view.
SELECT m.method, nullif(m.view_name, '') AS view_name, CAST(min(m.path) AS BLOB) AS path,
       CAST(max(m.path) AS BLOB) AS last_path,
       count(*) FILTER (WHERE s.status_code >= 500) AS errors,
       sum((SELECT count(*) FROM silk_sqlquery WHERE request_id = m.id)) AS query_count,
       total((SELECT total(time_taken) FROM silk_sqlquery WHERE request_id = m.id)) AS db_ms,
       group_concat(m.time_taken, ' ') AS times,
       substr(max(printf('%020.6f', m.time_taken) || m.id), 21) AS slowest_id
FROM matching m
LEFT JOIN silk_response s ON s.request_id = m.id
WHERE m.time_taken IS NOT NULL
GROUP BY m.method, nullif(m.view_name, ''), CASE WHEN nullif(m.view_name, '') IS NULL THEN m.path END
