SELECT id, date_part('epoch', end_time) * 1000 AS ended_at
FROM silk_request
WHERE end_time >= coalesce($1::timestamptz, '-infinity') AND time_taken IS NOT NULL
ORDER BY end_time, id
