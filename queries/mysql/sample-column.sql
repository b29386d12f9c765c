-- The first rows in the table's own order. With an index on the column they would be its lowest values instead.
SELECT SUM(seen) AS sampled, SUM(filled) AS filled, SUM(filled > 0) AS different, SUM(filled = 1) AS seen_once,
       COALESCE(SUM(bytes), 0) AS bytes
FROM (
  SELECT COUNT(*) AS seen, COUNT(bytes) AS filled, SUM(bytes) AS bytes
  FROM (SELECT CRC32({column}) AS checksum, LENGTH({column}) AS bytes FROM {table} USE INDEX () LIMIT {rows}) sample
  GROUP BY checksum
) counted
