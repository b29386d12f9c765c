-- Opens the cursor silk_inspect_rows on one statement. The statement and its parameters arrive as hex digits,
-- which mean nothing to psql, and the server refuses to open a cursor on more than one statement.
DO $open$
DECLARE
  statement text := convert_from(decode('{statement}', 'hex'), 'UTF8');
  arguments text := (
    SELECT string_agg(quote_nullable(convert_from(decode(hex, 'hex'), 'UTF8')), ', ' ORDER BY n)
    FROM unnest(ARRAY[{parameters}]::text[]) WITH ORDINALITY AS parameter (hex, n)
  );
  result refcursor := 'silk_inspect_rows';
BEGIN
  -- Only PREPARE infers the types of parameters as the wire protocol does.
  IF arguments IS NOT NULL THEN
    statement := 'PREPARE {name} AS ' || statement;
    BEGIN
      OPEN result FOR EXECUTE statement;
    EXCEPTION WHEN invalid_cursor_definition THEN
      -- This never opens. In every language the refusal names the command only if it stands alone.
      IF strpos(SQLERRM, 'PREPARE') = 0 THEN RAISE; END IF;
    END;
    EXECUTE statement;
    statement := format('EXECUTE {name}(%s)', arguments);
  END IF;

  BEGIN
    OPEN result NO SCROLL FOR EXECUTE statement;
  EXCEPTION WHEN invalid_cursor_definition THEN
    -- Either several statements, which takes a semicolon, or one that returns no rows.
    IF strpos(rtrim(statement, E'; \n'), ';') > 0 THEN RAISE; END IF;
    EXECUTE statement;
    OPEN result FOR SELECT 1 WHERE false;
  END;
END
$open$
