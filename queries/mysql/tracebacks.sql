SELECT q.id, q.traceback AS text
FROM JSON_TABLE($1, '$[*]' COLUMNS (id BIGINT PATH '$')) wanted
STRAIGHT_JOIN silk_sqlquery q ON q.id = wanted.id
