-- raw_body is base64.
SELECT LENGTH(raw_body) * 3 DIV 4 AS bytes FROM silk_response WHERE request_id = $1
