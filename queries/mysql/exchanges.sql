-- Silk keeps the body as base64, and leaves it empty for a streamed or over-long response.
SELECT r.id, r.query_params, NULLIF(LENGTH(s.raw_body), 0) DIV 4 * 3 AS response_bytes
FROM JSON_TABLE($1, '$[*]' COLUMNS (id VARCHAR(36) CHARACTER SET ascii PATH '$')) wanted
STRAIGHT_JOIN silk_request r ON r.id = wanted.id
LEFT JOIN silk_response s ON s.request_id = r.id
