SELECT id, traceback AS text FROM silk_sqlquery WHERE id IN (SELECT value FROM json_each(?1))
