-- The start of every statement that takes filters. ?1 is a JSON object of them; one that is absent keeps every request.
-- The prefix ?2 is a range, so that one request is found by the index.
WITH matching AS (
  SELECT r.id, r.start_time, r.time_taken, r.method, r.path, r.view_name,
         CASE WHEN ?1 ->> 'words' IS NOT NULL THEN (
           SELECT count(*) FROM json_each(?1, '$.words') word
           WHERE instr(lower(r.path || ' ' || coalesce(r.view_name, '')), word.value) > 0
         ) END AS words_found
  FROM silk_request r
  WHERE r.id >= coalesce(?2, '') AND r.id < coalesce(?2, '') || '~'
    AND (?3 IS NULL OR r.path IN (SELECT value FROM json_each(?3)))
    AND (?1 ->> 'pathContains' IS NULL OR instr(lower(r.path), lower(?1 ->> 'pathContains')) > 0)
    AND (?1 ->> 'viewContains' IS NULL OR instr(lower(r.view_name), lower(?1 ->> 'viewContains')) > 0)
    AND (?1 ->> 'methods' IS NULL OR r.method IN (SELECT value FROM json_each(?1, '$.methods')))
    AND (?1 ->> 'since' IS NULL OR julianday(substr(r.start_time, 1, 23)) >= julianday(?1 ->> 'since'))
    AND (?1 ->> 'until' IS NULL OR julianday(substr(r.start_time, 1, 23)) <= julianday(?1 ->> 'until'))
    AND (?1 ->> 'minMs' IS NULL OR r.time_taken >= ?1 ->> 'minMs')
    AND (?1 ->> 'finished' IS NULL OR (r.time_taken IS NOT NULL) = ?1 ->> 'finished')
    AND (?1 ->> 'statusFrom' IS NULL OR (
      SELECT status_code FROM silk_response WHERE request_id = r.id
    ) BETWEEN ?1 ->> 'statusFrom' AND ?1 ->> 'statusTo')
    AND (?1 ->> 'minQueries' IS NULL OR (SELECT count(*) FROM silk_sqlquery WHERE request_id = r.id) >= ?1 ->> 'minQueries')
)
