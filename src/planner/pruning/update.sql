\ir functions.sql
