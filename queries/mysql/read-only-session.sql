-- For the session, so that it still holds after a statement that commits by itself.
SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY
