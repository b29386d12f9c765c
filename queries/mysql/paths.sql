-- The column's collation would take /a/ and /A/ for one path.
SELECT MIN(path) AS path FROM silk_request GROUP BY CAST(path AS BINARY)
