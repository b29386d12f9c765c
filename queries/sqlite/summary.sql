SELECT (SELECT count(*) FROM silk_request) AS silk_request,
       (SELECT count(*) FROM silk_response) AS silk_response,
       (SELECT count(*) FROM silk_sqlquery) AS silk_sqlquery,
       (SELECT strftime('%Y-%m-%dT%H:%M:%fZ', substr(max(start_time), 1, 23)) FROM silk_request) AS newest,
       'SQLite ' || sqlite_version() AS server_version
