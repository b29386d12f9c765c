SET SESSION max_statement_time = CAST($1 AS UNSIGNED) / 1000
