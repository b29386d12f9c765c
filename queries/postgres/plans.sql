SELECT id, analysis AS text FROM silk_sqlquery WHERE id = ANY (translate($1::text, '[]', '{}')::bigint[]) AND analysis <> ''
