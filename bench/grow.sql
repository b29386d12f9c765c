-- Grows the main recording to Silk's default cap of 10,000 requests, and adds /bench/81/, /bench/10000/ and
-- /bench/100000/: the list query of /api/cookbooks/, then its two lazy loads in turn, each time for another key.
CREATE TEMP TABLE copied AS
SELECT r.id AS original, gen_random_uuid()::text AS id, round * interval '5 minutes' AS shift
FROM silk_request r, generate_series(1, 10000 / (SELECT count(*) FROM silk_request)) AS round;

CREATE TEMP TABLE stretched AS
SELECT r.id AS original, gen_random_uuid()::text AS id, queries
FROM silk_request r, (VALUES (81), (10000), (100000)) AS sizes (queries)
WHERE r.path = '/api/cookbooks/';

INSERT INTO silk_request (id, path, method, view_name, start_time, end_time, time_taken, num_sql_queries,
                          query_params, raw_body, body, encoded_headers, pyprofile, prof_file)
SELECT c.id, path, method, view_name, start_time - shift, end_time - shift, time_taken, num_sql_queries,
       query_params, raw_body, body, encoded_headers, pyprofile, prof_file
FROM copied c JOIN silk_request r ON r.id = c.original
UNION ALL
SELECT s.id, '/bench/' || queries || '/', method, view_name, start_time, start_time + queries * interval '2 ms', queries * 2, queries,
       query_params, raw_body, body, encoded_headers, pyprofile, prof_file
FROM stretched s JOIN silk_request r ON r.id = s.original;

INSERT INTO silk_response (id, request_id, status_code, raw_body, body, encoded_headers)
SELECT gen_random_uuid()::text, made.id, status_code, '', '', encoded_headers
FROM (SELECT original, id FROM copied UNION ALL SELECT original, id FROM stretched) AS made
JOIN silk_response ON request_id = made.original;

INSERT INTO silk_sqlquery (request_id, identifier, query, start_time, end_time, time_taken, traceback, analysis)
SELECT c.id, identifier, query, start_time - shift, end_time - shift, time_taken, traceback, analysis
FROM copied c JOIN silk_sqlquery q ON q.request_id = c.original
ORDER BY shift DESC, q.id;

WITH pattern AS (
  SELECT q.*, row_number() OVER (ORDER BY q.id) AS place
  FROM silk_sqlquery q WHERE request_id = (SELECT min(original) FROM stretched)
)
INSERT INTO silk_sqlquery (request_id, identifier, query, start_time, end_time, time_taken, traceback, analysis)
SELECT s.id, turn, regexp_replace(query, '= \d+', '= ' || turn / 2),
       start_time + turn * interval '2 ms', end_time + turn * interval '2 ms', time_taken, traceback, analysis
FROM stretched s
CROSS JOIN generate_series(1, queries) AS turn
JOIN pattern ON place = CASE WHEN turn = 1 THEN 1 ELSE 2 + turn % 2 END
ORDER BY queries, turn;

ANALYZE;
