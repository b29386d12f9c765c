-- A traceback is 4 to 11 KB and the same for every turn of a loop, so only its hash crosses the wire.
SELECT id, query, time_taken, date_part('epoch', start_time) AS started, hashtextextended(traceback, 0) AS stack
FROM silk_sqlquery
WHERE request_id = $1::text
ORDER BY id
