SET SESSION max_execution_time = CAST($1 AS UNSIGNED)
