-- A traceback is 4 to 11 KB and the same for every turn of a loop, so only its checksum and length cross the wire.
SELECT CONCAT_WS(
  ' ', id, COALESCE(time_taken, ''), COALESCE(TIMESTAMPDIFF(MICROSECOND, '1970-01-01', start_time), ''),
  CONCAT(CRC32(traceback), '-', LENGTH(traceback)), query
) AS packed
FROM silk_sqlquery
WHERE request_id = $1
