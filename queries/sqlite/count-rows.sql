-- Counting reads a whole index, so past a million rows the span of their ids stands in.
SELECT CASE WHEN (SELECT 1 FROM {table} WHERE span > 1000000 LIMIT 1 OFFSET 1000000) THEN span
            ELSE (SELECT count(*) FROM {table}) END AS row_count
FROM (SELECT (SELECT max(_rowid_) FROM {table}) - (SELECT min(_rowid_) FROM {table}) + 1 AS span)
