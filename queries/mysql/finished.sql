SELECT id, TIMESTAMPDIFF(MICROSECOND, '1970-01-01', end_time) / 1000 AS ended_at
FROM silk_request
WHERE end_time >= CAST(LEFT(COALESCE($1, '1000-01-01'), 23) AS DATETIME(6)) AND time_taken IS NOT NULL
ORDER BY end_time, id
