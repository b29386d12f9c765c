-- Only in WAL mode, where a reader holds up no writer. The first read takes the snapshot.
BEGIN;
