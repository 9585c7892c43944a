-- What an import that failed or was cut short has left.
DROP DATABASE IF EXISTS "bloud incoming" WITH (FORCE);

SELECT format('CREATE DATABASE "bloud incoming" OWNER %I TEMPLATE template0 ALLOW_CONNECTIONS false', role)
FROM account \gexec

REVOKE ALL ON DATABASE "bloud incoming" FROM PUBLIC;
ALTER DATABASE "bloud incoming" ALLOW_CONNECTIONS true;
