# Two APIs, two workers and an indexer. The settings go in .env: see docs/operations/production.md.
x-part: &part
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  env_file: .env
  environment:
    DATABASE_URL: ${DATABASE_URL:-postgres://trust:${POSTGRES_PASSWORD}@postgres/trust}
    ADMIN_API_KEY: ${ADMIN_API_KEY:?Every replica needs the same one}
    SECRET_KEY: ${SECRET_KEY:?Every replica needs the same one}
  depends_on:
    postgres:
      condition: service_healthy

services:
  api:
    <<: *part
    command: [api]
    deploy:
      replicas: 2
    ports:
      - "127.0.0.1:8080-8081:8080"
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/health/db').then(({ ok }) => process.exit(ok ? 0 : 1))"]
      interval: 10s
      start_period: 30s

  worker:
    <<: *part
    command: [worker]
    deploy:
      replicas: 2

  indexer:
    <<: *part
    command: [indexer]

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=200, -c, shared_buffers=512MB, -c, max_wal_size=2GB, -c, jit=off]
    shm_size: 256mb
    environment:
      POSTGRES_USER: trust
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose one of letters and digits}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=trust]
      interval: 2s
      retries: 30

volumes:
  database:
