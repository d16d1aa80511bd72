# The official PostgreSQL image, with the package of "make deb" installed.
#
#   docker build --build-arg POSTGRES=17 --tag spatiotemporal .

ARG POSTGRES=18

FROM postgres:${POSTGRES} AS build
COPY . /src
RUN PG_CONFIG="/usr/lib/postgresql/$PG_MAJOR/bin/pg_config" /src/scripts/deb

FROM postgres:${POSTGRES}
COPY --from=build /src/*.deb /tmp/
RUN apt-get update \
	&& apt-get install -y --no-install-recommends /tmp/*.deb python3-psycopg \
	&& rm -rf /tmp/*.deb /var/lib/apt/lists/*
