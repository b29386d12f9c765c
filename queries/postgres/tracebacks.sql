SELECT id, traceback AS text FROM silk_sqlquery WHERE id = ANY ($1::bigint[])
