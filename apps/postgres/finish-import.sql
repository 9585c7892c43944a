-- An owner may mark its database as a template, which cannot be dropped.
SELECT format('ALTER DATABASE %I IS_TEMPLATE false', database) FROM owned WHERE is_template \gexec

SELECT format('DROP DATABASE %I WITH (FORCE)', database) FROM owned \gexec

SELECT format('ALTER DATABASE "bloud incoming" RENAME TO %I', database) FROM account \gexec
