-- The start of every statement that takes filters. $1 is a JSON object of them; one that is absent keeps every request.
-- Text is compared as bytes, since a column's collation ignores case and accents, and may not mix with another.
WITH matching AS (
  SELECT r.id, r.start_time, r.time_taken, r.method, r.path, r.view_name,
         CASE WHEN JSON_EXTRACT($1, '$.words') IS NOT NULL THEN (
           SELECT COUNT(*) FROM JSON_TABLE($1, '$.words[*]' COLUMNS (word TEXT CHARACTER SET utf8mb4 PATH '$')) w
           WHERE LOCATE(CAST(w.word AS BINARY), CAST(LOWER(CONVERT(CONCAT_WS(' ', r.path, r.view_name) USING utf8mb4)) AS BINARY))
         ) END AS words_found
  FROM silk_request r
  WHERE ($2 IS NULL OR r.id LIKE CONCAT($2, '%'))
    AND ($3 IS NULL OR CAST(CONVERT(r.path USING utf8mb4) AS BINARY(760)) IN (
      SELECT CAST(p.path AS BINARY(760))
      FROM JSON_TABLE(COALESCE($3, '[]'), '$[*]' COLUMNS (path TEXT CHARACTER SET utf8mb4 PATH '$')) p
    ))
    AND (JSON_EXTRACT($1, '$.pathContains') IS NULL OR LOCATE(
      CAST(LOWER(JSON_UNQUOTE(JSON_EXTRACT($1, '$.pathContains'))) AS BINARY), CAST(LOWER(CONVERT(r.path USING utf8mb4)) AS BINARY)
    ))
    AND (JSON_EXTRACT($1, '$.viewContains') IS NULL OR LOCATE(
      CAST(LOWER(JSON_UNQUOTE(JSON_EXTRACT($1, '$.viewContains'))) AS BINARY), CAST(LOWER(CONVERT(r.view_name USING utf8mb4)) AS BINARY)
    ))
    AND (JSON_EXTRACT($1, '$.methods') IS NULL OR JSON_CONTAINS($1, JSON_QUOTE(CONVERT(r.method USING utf8mb4)), '$.methods'))
    AND (JSON_EXTRACT($1, '$.since') IS NULL
      OR r.start_time >= CAST(LEFT(JSON_UNQUOTE(JSON_EXTRACT($1, '$.since')), 23) AS DATETIME(6)))
    AND (JSON_EXTRACT($1, '$.until') IS NULL
      OR r.start_time <= CAST(LEFT(JSON_UNQUOTE(JSON_EXTRACT($1, '$.until')), 23) AS DATETIME(6)))
    AND (JSON_EXTRACT($1, '$.minMs') IS NULL OR r.time_taken >= JSON_EXTRACT($1, '$.minMs') + 0)
    AND (JSON_EXTRACT($1, '$.finished') IS NULL OR (r.time_taken IS NOT NULL) = JSON_CONTAINS($1, 'true', '$.finished'))
    AND (JSON_EXTRACT($1, '$.statusFrom') IS NULL OR (
      SELECT status_code FROM silk_response WHERE request_id = r.id
    ) BETWEEN JSON_EXTRACT($1, '$.statusFrom') + 0 AND JSON_EXTRACT($1, '$.statusTo') + 0)
    AND (JSON_EXTRACT($1, '$.minQueries') IS NULL
      OR (SELECT COUNT(*) FROM silk_sqlquery WHERE request_id = r.id) >= JSON_EXTRACT($1, '$.minQueries') + 0)
)
