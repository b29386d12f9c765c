SELECT (SELECT count(*) FROM silk_request) AS silk_request,
       (SELECT count(*) FROM silk_response) AS silk_response,
       (SELECT count(*) FROM silk_sqlquery) AS silk_sqlquery,
       (SELECT to_char(max(start_time) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') FROM silk_request) AS newest,
       'PostgreSQL ' || split_part(current_setting('server_version'), ' ', 1) AS server_version
