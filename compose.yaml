# Put POSTGRES_PASSWORD (letters and digits) and MIXFLUX_SECRET_KEY in a file named .env, then: docker compose up
x-mixflux: &mixflux
  build: .
  platform: linux/amd64 # feos has no wheel for Linux on ARM
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://mixflux:${POSTGRES_PASSWORD:?set it in .env}@postgres/mixflux
    REDIS_URL: redis://redis:6379/0
    MIXFLUX_SECRET_KEY: ${MIXFLUX_SECRET_KEY:?set it in .env}
    MIXFLUX_ALLOWED_HOSTS: ${MIXFLUX_ALLOWED_HOSTS:-}
    MIXFLUX_HTTPS: ${MIXFLUX_HTTPS:-false}
    MIXFLUX_PRIVATE: ${MIXFLUX_PRIVATE:-false}
    MIXFLUX_PROXIES: ${MIXFLUX_PROXIES:-0}
    # These have no value here, so each is passed on only if it is set.
    MIXFLUX_NIST_URL:
    MIXFLUX_NIST_SHA256:
    HTTP_PROXY:
    HTTPS_PROXY:
    NO_PROXY:
    http_proxy:
    https_proxy:
    no_proxy:
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *mixflux
    command: ["mixflux", "serve", "--host", "0.0.0.0", "--no-worker"]
    ports: ["127.0.0.1:8000:8000"]

  worker:
    <<: *mixflux
    command: ["mixflux", "worker"]
    healthcheck:
      disable: true

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

  postgres:
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: mixflux
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "mixflux"]
      interval: 5s

volumes:
  database:
