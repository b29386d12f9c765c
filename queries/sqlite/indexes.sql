SELECT i.name, i."unique" AS is_unique, i.origin, m.sql AS definition,
       k.name AS column_name, k."desc" AS is_descending, k.coll AS collation
FROM pragma_index_list(?1) i
JOIN pragma_index_xinfo(i.name) k ON k."key"
LEFT JOIN sqlite_master m ON m.type = 'index' AND m.name = i.name
ORDER BY i.name, k.seqno
