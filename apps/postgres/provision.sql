-- CREATE DATABASE cannot be part of a transaction, so each step looks at what is there.

REVOKE ALL ON DATABASE postgres, template1 FROM PUBLIC;

SELECT format('CREATE ROLE %I', role)
FROM account WHERE role NOT IN (SELECT rolname FROM pg_roles) \gexec

SELECT format(
  'ALTER ROLE %I LOGIN NOSUPERUSER NOCREATEDB NOCREATEROLE NOREPLICATION NOBYPASSRLS PASSWORD %L',
  role, verifier)
FROM account \gexec

-- An interrupted DROP DATABASE leaves one that can only be dropped again.
SELECT format('DROP DATABASE %I', database) FROM owned WHERE is_half_dropped \gexec

-- A new database stays closed until PUBLIC has lost its right to connect. Unlike template1,
-- template0 never has a session that would block the copy. One that was made before and is gone
-- is not made again, as its app would start on nothing.
SELECT format('CREATE DATABASE %I OWNER %I TEMPLATE template0 ALLOW_CONNECTIONS false',
  database, role)
FROM account WHERE is_new AND database NOT IN (SELECT datname FROM pg_database) \gexec

SELECT format('REVOKE ALL ON DATABASE %I FROM PUBLIC', database),
  format('ALTER DATABASE %I ALLOW_CONNECTIONS true', database)
FROM owned \gexec

-- Last, so that one clash does not keep the other apps from their databases.
DO $$
DECLARE
  clashes text := (
    SELECT string_agg(
      format('the database %I belongs to %I, not to %I', database, pg_get_userbyid(datdba), role),
      '; ')
    FROM account JOIN pg_database ON datname = database AND pg_get_userbyid(datdba) <> role);
BEGIN
  IF clashes IS NOT NULL THEN
    RAISE EXCEPTION '%', clashes;
  END IF;
END $$;
