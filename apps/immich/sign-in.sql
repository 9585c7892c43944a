-- The row holds only what differs from Immich's defaults. So a key that is missing may be the
-- owner's choice, and the first settings are given only while there are none for OAuth at all.
INSERT INTO system_metadata AS stored (key, value)
VALUES ('system-config', jsonb_build_object('oauth', :first || :always))
ON CONFLICT (key) DO UPDATE
SET value = jsonb_set(stored.value, '{oauth}', coalesce(stored.value -> 'oauth', :first) || :always)
WHERE NOT coalesce(stored.value -> 'oauth' @> :always, false);
