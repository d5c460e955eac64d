# Production. The settings come from .env beside this file: see docs/operating.md.

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  environment:
    PHDGRANTS_URL: ${PHDGRANTS_URL:?give the address of the site in .env}
    PHDGRANTS_FROM: ${PHDGRANTS_FROM:-}
    PHDGRANTS_BOUNCES: ${PHDGRANTS_BOUNCES:-}
    PHDGRANTS_MAILS_A_MINUTE: ${PHDGRANTS_MAILS_A_MINUTE:-}
    PHDGRANTS_PROXIES: ${PHDGRANTS_PROXIES:-}
    PHDGRANTS_SWEEP_SECONDS: ${PHDGRANTS_SWEEP_SECONDS:-}
    PHDGRANTS_API_CALLS_A_MINUTE: ${PHDGRANTS_API_CALLS_A_MINUTE:-}
    EMAIL_URL: ${EMAIL_URL:-}
    OIDC_ISSUER: ${OIDC_ISSUER:-}
    OIDC_CLIENT_ID: ${OIDC_CLIENT_ID:-}
    OIDC_CLIENT_SECRET: ${OIDC_CLIENT_SECRET:-}
    CAS_URL: ${CAS_URL:-}
    CAS_EMAIL_ATTRIBUTE: ${CAS_EMAIL_ATTRIBUTE:-}
    SAML_METADATA: ${SAML_METADATA:-}
    SAML_KEY: ${SAML_KEY:-}
    SAML_CERTIFICATE: ${SAML_CERTIFICATE:-}
    DATABASE_URL: postgres://phdgrants@postgres/phdgrants
    PGPASSWORD: ${POSTGRES_PASSWORD} # outside the URL, it needs no escaping
    REDIS_URL: redis://redis/0
  volumes:
    - data:/data # the secret key, which all must share: workers sign the links that web reads
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-check: &check
  interval: 60s
  timeout: 30s
  start_period: 120s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: phdgrants
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: on first start, a temporary server already answers on the socket.
      test: pg_isready --host 127.0.0.1 --username phdgrants
      interval: 5s
      start_period: 60s

  redis: # keeps nothing: the sweep finds lost tasks in the database
    image: redis:7
    restart: unless-stopped
    command: redis-server --save ""
    healthcheck:
      test: redis-cli ping
      interval: 5s

  migrate:
    <<: *app
    restart: "no"
    command: phdgrants migrate
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *app
    command: gunicorn grants.site.wsgi --bind 0.0.0.0:8000 --workers 2 --threads 8 --no-control-socket
    ports:
      - 127.0.0.1:8000:8000 # for the proxy that speaks https
    healthcheck:
      <<: *check
      test: python -c "import requests; requests.get('http://127.0.0.1:8000/healthz').raise_for_status()"

  # A worker for each queue, so that neither a forecast nor a slow mail server delays an offer.
  offers:
    <<: *app
    command: celery -A grants.site worker --queues offers --hostname offers@%h --concurrency 2
    healthcheck:
      <<: *check
      test: celery -A grants.site inspect ping --timeout 10 --destination offers@$$(hostname)

  mail:
    <<: *app
    command: celery -A grants.site worker --queues mail --hostname mail@%h --concurrency 2
    healthcheck:
      <<: *check
      test: celery -A grants.site inspect ping --timeout 10 --destination mail@$$(hostname)

  slow:
    <<: *app
    command: nice celery -A grants.site worker --queues slow --hostname slow@%h --concurrency 2
    healthcheck:
      <<: *check
      test: celery -A grants.site inspect ping --timeout 10 --destination slow@$$(hostname)

  beat:
    <<: *app
    command: celery -A grants.site beat
    healthcheck:
      <<: *check
      test: phdgrants status

volumes:
  data:
  postgres:
