-- The queries of the requests in the JSON list ?1, by stack and text. Each different traceback is hashed once.
WITH stacks AS MATERIALIZED (
  SELECT traceback, hex(substr(sha3(traceback), 1, 8)) AS stack
  FROM (SELECT DISTINCT traceback FROM silk_sqlquery WHERE request_id IN (SELECT value FROM json_each(?1)))
)
SELECT min(q.id) AS id, s.stack, count(*) AS query_count, total(q.time_taken) AS db_ms, max(q.time_taken) AS max_ms,
       CAST(q.query AS BLOB) AS query
FROM silk_sqlquery q
CROSS JOIN stacks s ON s.traceback = q.traceback
WHERE q.request_id IN (SELECT value FROM json_each(?1))
GROUP BY s.stack, q.query
