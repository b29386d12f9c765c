-- Bodies can be megabytes, so they are read only when ?2 asks for them.
SELECT r.query_params, s.encoded_headers AS response_headers,
       CASE WHEN octet_length(s.raw_body) > 0 THEN 1 ELSE 0 END AS has_response_body,
       CASE WHEN ?2 = 'true' THEN CAST(r.body AS BLOB) END AS body,
       CASE WHEN ?2 = 'true' THEN CAST(r.raw_body AS BLOB) END AS raw_body,
       CASE WHEN ?2 = 'true' THEN s.raw_body END AS response_raw_body
FROM silk_request r
LEFT JOIN silk_response s ON s.request_id = r.id
WHERE r.id = ?1
