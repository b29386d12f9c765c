-- Silk keeps the body as base64, and leaves it empty for a streamed or over-long response.
SELECT r.id, r.query_params, nullif(octet_length(s.raw_body), 0) / 4 * 3 AS response_bytes
FROM silk_request r
LEFT JOIN silk_response s ON s.request_id = r.id
WHERE r.id IN (SELECT value FROM json_each(?1))
