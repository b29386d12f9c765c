SELECT pg_relation_size(format('%I.silk_request', $1::text)::regclass) > 0 AS written
