SELECT p.id, p.name, p.file_path, p.line_num, p.func_name, p.time_taken, IF(p.exception_raised, 't', 'f') AS exception_raised,
       (
         SELECT GROUP_CONCAT(sqlquery_id ORDER BY sqlquery_id SEPARATOR ' ') FROM silk_profile_queries WHERE profile_id = p.id
       ) AS query_ids
FROM silk_profile p
WHERE p.request_id = $1
ORDER BY p.start_time, p.id
