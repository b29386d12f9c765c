SELECT MAX(name) AS name FROM django_migrations WHERE app = 'silk'
