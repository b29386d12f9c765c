-- Follows with-matching.sql.
SELECT id FROM matching ORDER BY start_time
