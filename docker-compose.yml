# Temporal on PostgreSQL, its UI and any number of workers. Every port is published on loopback only.
name: burnish

x-health: &health
  interval: 5s
  timeout: 5s
  retries: 30

x-burnish: &burnish
  build: .
  image: burnish:local
  init: true
  environment:
    TEMPORAL_ADDRESS: temporal:7233
    # These are passed on where your shell has them.
    BURNISH_ENCRYPTION_KEYS:
    BURNISH_BIGQUERY_PROJECT:
    GOOGLE_APPLICATION_CREDENTIALS:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_SESSION_TOKEN:
    AWS_REGION:
  volumes:
    - warehouse:/home/node/burnish
    # Your burnish.config.ts, partners and drops.
    - ${BURNISH_PROJECT:-./project}:/project:ro
  depends_on:
    temporal: { condition: service_healthy }

services:
  postgres:
    image: postgres:16.9-bookworm
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck: { <<: *health, test: [CMD, pg_isready, -h, 127.0.0.1, -U, temporal] }

  temporal:
    image: temporalio/auto-setup:1.28.1
    environment:
      DB: postgres12
      DB_PORT: 5432
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_VERSION_CHECK_DISABLED: 1
    ports: ['127.0.0.1:7233:7233']
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck: { <<: *health, test: [CMD, temporal, operator, namespace, describe, --namespace, default] }

  temporal-ui:
    image: temporalio/ui:2.39.0
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_NOTIFY_ON_NEW_VERSION: 'false'
    ports: ['127.0.0.1:8233:8080']
    depends_on:
      temporal: { condition: service_healthy }
    healthcheck: { <<: *health, test: [CMD, wget, -q, --spider, 'http://127.0.0.1:8080/'] }

  # docker compose up --scale worker=3
  worker:
    <<: *burnish
    command: [worker, --health-port, '8080', --metrics-port, '9464', --host, 0.0.0.0, --memory, 2GB]
    stop_grace_period: 30s
    restart: unless-stopped
    healthcheck:
      <<: *health
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]

  # docker compose run --rm burnish run applecare --from /project/drop
  burnish:
    <<: *burnish
    profiles: [command]
    command: [--help]

  kafka:
    image: apache/kafka:4.1.0
    profiles: [kafka]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    ports: ['127.0.0.1:9092:9092']
    healthcheck:
      <<: *health
      timeout: 20s
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'kafka:19092', --list]

  bigquery:
    profiles: [emulators]
    image: burnish-local-bigquery:0.3.2
    build:
      dockerfile_inline: |
        FROM python:3.13.5-slim-bookworm
        RUN pip install --no-cache-dir local-bigquery==0.3.2 duckdb==1.5.5 sqlglot==30.41.0
    command: [local-bigquery, --host, 0.0.0.0, --port, '9050', --data-dir, /tmp/data]
    environment:
      STORAGE_EMULATOR_HOST: http://gcs:4443
    ports: ['127.0.0.1:9050:9050']
    healthcheck:
      { <<: *health, test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 9050))"] }

  gcs:
    image: fsouza/fake-gcs-server:1.56.1
    profiles: [emulators]
    command:
      [
        -scheme,
        http,
        -port,
        '4443',
        -backend,
        memory,
        -public-host,
        '127.0.0.1:4443',
        -external-url,
        'http://127.0.0.1:4443',
      ]
    ports: ['127.0.0.1:4443:4443']
    healthcheck: { <<: *health, test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:4443/storage/v1/b'] }

  s3:
    image: motoserver/moto:5.2.5
    profiles: [emulators]
    ports: ['127.0.0.1:5000:5000']
    healthcheck:
      { <<: *health, test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 5000))"] }

volumes:
  postgres:
  warehouse:
