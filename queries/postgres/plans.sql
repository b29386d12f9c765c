SELECT id, analysis AS text FROM silk_sqlquery WHERE id = ANY ($1::bigint[]) AND analysis <> ''
