\ir functions.sql
\ir views.sql
\ir shards.sql
