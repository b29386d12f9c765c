-- Follows with-matching.sql.
, chosen AS (
  SELECT m.id, m.start_time,
         CASE ?4
           WHEN 'slowest' THEN m.time_taken
           WHEN 'queries' THEN (SELECT count(*) FROM silk_sqlquery WHERE request_id = m.id)
           WHEN 'db' THEN (SELECT sum(time_taken) FROM silk_sqlquery WHERE request_id = m.id)
         END AS weight
  FROM matching m
  WHERE m.words_found IS NULL OR m.words_found = (SELECT max(max(words_found), 1) FROM matching)
  ORDER BY weight DESC, m.start_time DESC, m.id
  LIMIT ?5
)
SELECT r.id, r.method, CAST(r.path AS BLOB) AS path, r.view_name, r.time_taken, r.encoded_headers, s.status_code,
       iif(?6 = 'true', (SELECT count(*) FROM silk_sqlquery WHERE request_id = r.id), 0) AS query_count,
       iif(?6 = 'true', (SELECT total(time_taken) FROM silk_sqlquery WHERE request_id = r.id), 0) AS db_ms,
       strftime('%Y-%m-%dT%H:%M:%fZ', substr(r.start_time, 1, 23)) AS started_at,
       iif(octet_length(r.pyprofile) > 0, 't', 'f') AS profiled
FROM chosen c
CROSS JOIN silk_request r ON r.id = c.id
LEFT JOIN silk_response s ON s.request_id = r.id
ORDER BY c.weight DESC, c.start_time DESC, c.id
