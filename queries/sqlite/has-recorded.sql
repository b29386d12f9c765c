SELECT 1 FROM silk_request LIMIT 1
