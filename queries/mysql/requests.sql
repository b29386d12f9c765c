-- Follows with-matching.sql. No MAX() OVER (), which takes MariaDB time in the square of the rows.
, chosen AS (
  SELECT m.id, m.start_time,
         CASE $4
           WHEN 'slowest' THEN m.time_taken
           WHEN 'queries' THEN (SELECT COUNT(*) FROM silk_sqlquery WHERE request_id = m.id)
           WHEN 'db' THEN (SELECT SUM(time_taken) FROM silk_sqlquery WHERE request_id = m.id)
         END AS weight
  FROM matching m
  WHERE m.words_found IS NULL OR m.words_found = (SELECT GREATEST(MAX(words_found), 1) FROM matching)
  ORDER BY weight DESC, m.start_time DESC, m.id
  LIMIT $5
)
SELECT r.id, r.method, r.path, r.view_name, r.time_taken, r.encoded_headers, s.status_code,
       IF($6 = 'true', (SELECT COUNT(*) FROM silk_sqlquery WHERE request_id = r.id), 0) AS query_count,
       IF($6 = 'true', (SELECT COALESCE(SUM(time_taken), 0) FROM silk_sqlquery WHERE request_id = r.id), 0) AS db_ms,
       CONCAT(LEFT(DATE_FORMAT(r.start_time, '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z') AS started_at,
       IF(LENGTH(r.pyprofile) > 0, 't', 'f') AS profiled
FROM chosen c
STRAIGHT_JOIN silk_request r ON r.id = c.id
LEFT JOIN silk_response s ON s.request_id = r.id
ORDER BY c.weight DESC, c.start_time DESC, c.id
