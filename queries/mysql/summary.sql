SELECT (SELECT COUNT(*) FROM silk_request) AS silk_request,
       (SELECT COUNT(*) FROM silk_response) AS silk_response,
       (SELECT COUNT(*) FROM silk_sqlquery) AS silk_sqlquery,
       (SELECT CONCAT(LEFT(DATE_FORMAT(MAX(start_time), '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z') FROM silk_request) AS newest,
       CONCAT(IF(VERSION() LIKE '%MariaDB%', 'MariaDB ', 'MySQL '), SUBSTRING_INDEX(VERSION(), '-', 1)) AS server_version
