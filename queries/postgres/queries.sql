-- A traceback is 4 to 11 KB and the same for every turn of a loop, so only its hash crosses the wire.
-- One column and no ORDER BY: the client reads each row cheaply, while the server is still hashing the next.
SELECT concat(
  id, ' ', time_taken, ' ', (date_part('epoch', start_time) * 1e6)::bigint, ' ', hashtextextended(traceback, 0), ' ', query
) AS packed
FROM silk_sqlquery
WHERE request_id = $1::text
