SELECT c.name, c.type, NOT c."notnull" AND c.pk = 0 AS is_nullable, c.pk > 0 AS is_primary, c.hidden > 1 AS is_generated,
       (c.pk > 0 AND (SELECT max(pk) FROM pragma_table_info(?1)) = 1) OR EXISTS (
         SELECT 1 FROM pragma_index_list(?1) i
         WHERE i."unique" AND NOT i.partial AND (SELECT count(*) = 1 AND min(name) = c.name FROM pragma_index_info(i.name))
       ) AS is_unique,
       (
         SELECT min(k."table") FROM pragma_foreign_key_list(?1) k GROUP BY k.id HAVING count(*) = 1 AND min(k."from") = c.name
       ) AS referenced
FROM pragma_table_xinfo(?1) c
WHERE c.hidden <> 1
ORDER BY c.cid
