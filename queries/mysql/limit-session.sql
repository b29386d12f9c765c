-- An empty sql_mode fixes what quotes and backslashes mean, whatever the server's default.
SET SESSION lock_wait_timeout = CAST($1 AS UNSIGNED), innodb_lock_wait_timeout = CAST($1 AS UNSIGNED),
            wait_timeout = CAST($2 AS UNSIGNED), sql_mode = '', time_zone = '+00:00', group_concat_max_len = 1073741824
