-- Statements run as cursors, which would otherwise be planned for their first rows.
-- psql drops Unicode noncharacters from UTF8 results; as SQL_ASCII it passes the same bytes on untouched.
SELECT pg_catalog.set_config('cursor_tuple_fraction', '1', true),
       pg_catalog.set_config(
         'client_encoding',
         CASE pg_catalog.getdatabaseencoding() WHEN 'UTF8' THEN 'SQL_ASCII' ELSE 'UTF8' END,
         true
       )
