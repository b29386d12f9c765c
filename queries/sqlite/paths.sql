SELECT CAST(path AS BLOB) AS path FROM (SELECT DISTINCT path FROM silk_request)
