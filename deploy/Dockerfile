# From the root of the repository: docker build --platform linux/amd64 -f deploy/Dockerfile -t sidesway:0.2.0 .
FROM python:3.12-slim-trixie@sha256:a6e34c598f2467ed0e9a8d349809fcd8b5c603269512df273a0bb1784edc11b1 AS base

FROM base AS build
WORKDIR /source
COPY deploy/requirements.txt ./
RUN python -m venv /opt/sidesway \
    && /opt/sidesway/bin/pip install --no-cache-dir --require-hashes --only-binary=:all: -r requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY clients/python/sidesway clients/python/sidesway
COPY server server
RUN /opt/sidesway/bin/pip install --no-cache-dir --no-index --no-build-isolation ".[dask,redis]"

FROM base
COPY --from=build /opt/sidesway /opt/sidesway
COPY deploy/dask.yaml /etc/dask/
ENV PATH=/opt/sidesway/bin:$PATH HOME=/tmp PYTHONDONTWRITEBYTECODE=1 SIDESWAY_ENGINE_CACHE=/opt/sidesway-engine
# For this machine's processor. On another kind, the engine compiles itself again, into /tmp.
RUN python -c "import sidesway_server.engine.compiled as e; e.load()" && chmod -R a+rX /opt/sidesway-engine
USER 10001:10001
EXPOSE 50051
# It refuses to start without a token file, a client CA or SIDESWAY_ALLOW_UNAUTHENTICATED.
CMD ["sidesway", "serve", "--host=0.0.0.0"]
