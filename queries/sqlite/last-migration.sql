SELECT max(name) AS name FROM django_migrations WHERE app = 'silk'
