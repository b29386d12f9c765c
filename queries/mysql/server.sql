SELECT CONNECTION_ID() AS connection_id, VERSION() AS version, VERSION() LIKE '%MariaDB%' AS is_mariadb,
       CURRENT_USER() AS user_name, DATABASE() AS database_name,
       CONCAT_WS(' ', HEX(@@hostname), @@port, HEX(@@datadir), HEX(DATABASE())) AS identity
