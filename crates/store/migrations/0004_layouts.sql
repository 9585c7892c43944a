-- How each person has arranged their home screen. Both columns are JSON lists of apps' names.

CREATE TABLE layouts (
    user_id     BIGINT NOT NULL PRIMARY KEY REFERENCES users (id) ON DELETE CASCADE,
    app_order   TEXT   NOT NULL,
    hidden_apps TEXT   NOT NULL
);
