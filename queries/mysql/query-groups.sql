-- Follows with-matching.sql. Queries that differ only in their digits have one shape, so one of them stands for all.
SELECT g.id, g.stack, g.query_count, g.db_ms, g.max_ms, sample.query
FROM (
  SELECT MIN(q.id) AS id, CONCAT(CRC32(q.traceback), '-', LENGTH(q.traceback)) AS stack,
         COUNT(*) AS query_count, COALESCE(SUM(q.time_taken), 0) AS db_ms, MAX(q.time_taken) AS max_ms
  FROM matching m
  JOIN silk_sqlquery q ON q.request_id = m.id
  GROUP BY stack, SHA2(REGEXP_REPLACE(q.query, '(?<=[ (])[0-9]+', ''), 224)
) g
JOIN silk_sqlquery sample ON sample.id = g.id
ORDER BY g.id
