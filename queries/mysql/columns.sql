-- Each part names the table by itself: MariaDB would otherwise open every table of the server.
SELECT c.COLUMN_NAME AS name, c.COLUMN_TYPE AS type, c.IS_NULLABLE = 'YES' AS is_nullable, c.COLUMN_KEY = 'PRI' AS is_primary,
       COALESCE(c.GENERATION_EXPRESSION, '') <> '' AS is_generated,
       c.COLUMN_NAME IN (
         SELECT MIN(COLUMN_NAME) FROM information_schema.STATISTICS
         WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = $1 AND NON_UNIQUE = 0
         GROUP BY INDEX_NAME HAVING COUNT(*) = 1
       ) AS is_unique,
       (
         SELECT MIN(k.referenced) FROM (
           SELECT MIN(COLUMN_NAME) AS name, MIN(REFERENCED_TABLE_NAME) AS referenced FROM information_schema.KEY_COLUMN_USAGE
           WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = $1 AND REFERENCED_TABLE_NAME IS NOT NULL
           GROUP BY CONSTRAINT_NAME HAVING COUNT(*) = 1
         ) k WHERE k.name = c.COLUMN_NAME
       ) AS referenced
FROM information_schema.COLUMNS c
WHERE c.TABLE_SCHEMA = DATABASE() AND c.TABLE_NAME = $1
ORDER BY c.ORDINAL_POSITION
