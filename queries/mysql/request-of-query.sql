SELECT request_id FROM silk_sqlquery WHERE id = $1
