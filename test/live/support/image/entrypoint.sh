# Takes the official image's variables. Unlike that image, it wants the password on the socket too.
set -e
user=${POSTGRES_USER:-postgres}
echo "${POSTGRES_PASSWORD:-$(cat "$POSTGRES_PASSWORD_FILE")}" >/tmp/password
initdb -D /tmp/data --username="$user" --pwfile=/tmp/password --auth=scram-sha-256 --encoding=UTF8 --locale=C --no-sync
echo "host all all all scram-sha-256" >>/tmp/data/pg_hba.conf
echo "CREATE DATABASE \"$POSTGRES_DB\"" | postgres --single -F -D /tmp/data postgres
exec postgres -D /tmp/data -F -c listen_addresses='*' "$@"
