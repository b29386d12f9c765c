-- For this transaction only. The rest of the path stays, since the app's tables may be in another schema.
SELECT set_config('search_path', concat_ws(', ', quote_ident($1::text), nullif(current_setting('search_path'), '')), true)
