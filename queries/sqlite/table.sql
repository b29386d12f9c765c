SELECT sql AS definition, type = 'table' AND rootpage > 0 AS is_stored
FROM sqlite_master
WHERE type IN ('table', 'view') AND name = ?1 COLLATE NOCASE
