-- raw_body is base64. octet_length reads a long value's header and not the value.
SELECT octet_length(raw_body) * 3 / 4 AS bytes FROM silk_response WHERE request_id = ?1
