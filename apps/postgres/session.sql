-- Whatever the owner has the server log, statements that hold a verifier stay out of it.
SET log_statement = none;
SET log_min_error_statement = panic;
SET log_min_duration_statement = -1;
SET log_min_duration_sample = -1;
SET log_transaction_sample_rate = 0;
SET client_min_messages = warning;

-- The psql of a hook that was killed may still be at work. The key is "bloud" in ASCII.
SET lock_timeout = '60s';
SELECT pg_advisory_lock(x'626c6f7564'::bigint);

CREATE TEMPORARY TABLE account (role name, database name, verifier text, is_new boolean);

CREATE TEMPORARY VIEW owned AS
SELECT account.database, oid, datconnlimit = -2 AS is_half_dropped, datistemplate AS is_template
FROM account JOIN pg_database ON datname = database AND pg_get_userbyid(datdba) = role;
