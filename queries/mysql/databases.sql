-- Only those that a search would find something in.
SELECT TABLE_SCHEMA AS name FROM information_schema.TABLES WHERE TABLE_NAME = 'silk_request' ORDER BY 1
