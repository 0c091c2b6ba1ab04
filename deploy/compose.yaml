# UNTRIED: this file has never been run.
# POSTGRES_PASSWORD=... docker compose -f deploy/compose.yaml up
x-stoffpreis: &stoffpreis
  build: { context: .., dockerfile: deploy/Dockerfile }
  environment:
    STOFFPREIS_URL: ${STOFFPREIS_URL:-http://127.0.0.1:8000}
    DATABASE_URL: postgres://stoffpreis:${POSTGRES_PASSWORD:?}@postgres/stoffpreis
    REDIS_URL: redis://redis:6379/0
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
  volumes: ["data:/var/lib/stoffpreis"]
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  migrate:
    <<: *stoffpreis
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }
  web:
    <<: *stoffpreis
    command: [web, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *stoffpreis
    command: [worker]
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: stoffpreis
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, stoffpreis]
      interval: 5s
    volumes: ["postgres:/var/lib/postgresql/data"]
    restart: unless-stopped
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  postgres:
