-- Up to ?1 rows: one from each of as many equal stretches of ids, at a scattered place, since data often has a period.
WITH RECURSIVE
  silk_inspect_ids AS MATERIALIZED (
    SELECT low, max(1.0, (high - low + 1.0) / ?1) AS stretch
    FROM (SELECT (SELECT min(_rowid_) FROM {table}) AS low, (SELECT max(_rowid_) FROM {table}) AS high)
  ),
  silk_inspect_steps (n, scatter) AS (
    SELECT 0, 1 UNION ALL SELECT n + 1, scatter * 48271 % 2147483647 FROM silk_inspect_steps WHERE n + 1 < ?1
  )
SELECT sum(seen) AS sampled, total(filled) AS filled, total(filled > 0) AS different, total(filled = 1) AS seen_once,
       total(bytes) AS bytes
FROM (
  SELECT count(*) AS seen, count(octet_length({column})) AS filled, total(octet_length({column})) AS bytes
  FROM {table}
  WHERE _rowid_ IN (
    SELECT (SELECT min(t._rowid_) FROM {table} t WHERE t._rowid_ >= i.low + CAST((s.n + s.scatter / 2147483647.0) * i.stretch AS INTEGER))
    FROM silk_inspect_ids i, silk_inspect_steps s
  )
  GROUP BY substr({column}, 1, 200)
)
