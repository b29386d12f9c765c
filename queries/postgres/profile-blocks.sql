SELECT p.id, p.name, p.file_path, p.line_num, p.func_name, p.time_taken, p.exception_raised,
       (SELECT string_agg(sqlquery_id::text, ' ' ORDER BY sqlquery_id) FROM silk_profile_queries WHERE profile_id = p.id) AS query_ids
FROM silk_profile p
WHERE p.request_id = $1::text
ORDER BY p.start_time, p.id
