SELECT q.id, q.analysis AS text
FROM JSON_TABLE($1, '$[*]' COLUMNS (id BIGINT PATH '$')) wanted
STRAIGHT_JOIN silk_sqlquery q ON q.id = wanted.id
WHERE q.analysis <> ''
