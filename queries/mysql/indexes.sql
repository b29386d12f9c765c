-- Every column, since MySQL and MariaDB each have some of their own.
SELECT * FROM information_schema.STATISTICS WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = $1 ORDER BY INDEX_NAME, SEQ_IN_INDEX
