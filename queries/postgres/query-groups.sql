-- Follows with-matching.sql. Queries that differ only in their digits have one shape, so one of them stands for all.
SELECT g.id, g.stack, g.query_count, g.db_ms, g.max_ms, sample.query
FROM (
  SELECT min(id) AS id, hashtextextended(traceback, 0) AS stack,
         count(*) AS query_count, coalesce(sum(time_taken), 0) AS db_ms, max(time_taken) AS max_ms
  FROM silk_sqlquery
  WHERE request_id IN (SELECT id FROM matching)
  GROUP BY hashtextextended(traceback, 0), hashtextextended(regexp_replace(query, '(?<=[ (])\d+', '', 'g'), 0)
) g
JOIN silk_sqlquery sample ON sample.id = g.id
ORDER BY g.id
