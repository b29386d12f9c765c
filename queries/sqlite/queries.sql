-- A traceback is 4 to 11 KB and the same for every turn of a loop. The hash is slow, so each different one gets it once.
WITH stacks AS MATERIALIZED (
  SELECT traceback, hex(substr(sha3(traceback), 1, 8)) AS stack
  FROM (SELECT DISTINCT traceback FROM silk_sqlquery WHERE request_id = ?1)
)
SELECT CAST(
  concat(q.id, ' ', q.time_taken, ' ', unixepoch(substr(q.start_time, 1, 19)) * 1000000 + substr(q.start_time, 21, 6), ' ', s.stack, ' ')
  || q.query AS BLOB
) AS packed
FROM silk_sqlquery q
CROSS JOIN stacks s ON s.traceback = q.traceback
WHERE q.request_id = ?1
