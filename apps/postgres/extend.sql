-- This runs as the superuser in a database whose owner chooses its default settings.
SET search_path = pg_catalog;
SET ROLE NONE;
SET default_transaction_read_only = off;
SET statement_timeout = 0;
-- PostgreSQL has this setting from 17 on.
SELECT set_config(name, '0', false) FROM pg_settings WHERE name = 'transaction_timeout';
SET lock_timeout = '60s';
SET client_min_messages = warning;

DO $$
DECLARE
  wanted text[] := ARRAY[:names];
  missing text := (
    SELECT string_agg(one, ', ') FROM unnest(wanted) AS one
    WHERE one NOT IN (SELECT name FROM pg_available_extensions));
  extension text;
BEGIN
  IF missing IS NOT NULL THEN
    RAISE EXCEPTION 'this PostgreSQL server has no extension named %', missing;
  END IF;
  SET LOCAL search_path = public;
  FOREACH extension IN ARRAY wanted LOOP
    EXECUTE pg_catalog.format('CREATE EXTENSION IF NOT EXISTS %I CASCADE'::text, extension);
    -- Only an extension's owner may do this, and Immich does not start while it is due.
    EXECUTE pg_catalog.format('ALTER EXTENSION %I UPDATE'::text, extension);
  END LOOP;
END $$;
