
-- Prints the folder of each account's database, and then the database's name.
\pset tuples_only on
\pset format unaligned
SELECT format('data/base/%s %s', oid, database) FROM owned;
