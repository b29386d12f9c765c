SELECT id, unixepoch(substr(end_time, 1, 19)) * 1000 + substr(end_time, 21, 6) / 1000.0 AS ended_at
FROM silk_request
WHERE julianday(substr(end_time, 1, 23)) >= coalesce(julianday(?1), 0) AND time_taken IS NOT NULL
ORDER BY end_time, id
