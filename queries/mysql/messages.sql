-- Bodies can be megabytes, so they are read only when $2 asks for them.
SELECT r.query_params, s.encoded_headers AS response_headers,
       CASE WHEN LENGTH(s.raw_body) > 0 THEN 1 ELSE 0 END AS has_response_body,
       CASE WHEN $2 = 'true' THEN r.body END AS body,
       CASE WHEN $2 = 'true' THEN r.raw_body END AS raw_body,
       CASE WHEN $2 = 'true' THEN s.raw_body END AS response_raw_body
FROM silk_request r
LEFT JOIN silk_response s ON s.request_id = r.id
WHERE r.id = $1
