# Two replicas behind HAProxy, with PostgreSQL and Prometheus:
#
#   POSTGRES_PASSWORD=... docker compose -f docker/compose.yaml up --build
#
# It has no TLS and no tokens, so its ports are published on loopback alone.

x-replica: &replica
  image: waypost
  pull_policy: never
  environment:
    WAYPOST_STORE: postgresql://waypost@postgres/waypost
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    WAYPOST_INSECURE: "true"
  read_only: true
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    postgres:
      condition: service_healthy

services:
  # Only one builds the image, since two builds of one name would race.
  replica-1:
    <<: *replica
    build:
      context: ..
      dockerfile: docker/Dockerfile
  replica-2: *replica

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: waypost
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - graphs:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "waypost"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  haproxy:
    image: haproxy:2.6
    environment:
      WAYPOST_BIND: 0.0.0.0:7420
      WAYPOST_REPLICA_1: replica-1
      WAYPOST_REPLICA_2: replica-2
      WAYPOST_DNS: 127.0.0.11:53 # Docker's own
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    ports:
      - 127.0.0.1:7420:7420
    restart: unless-stopped
    depends_on:
      - replica-1
      - replica-2

  prometheus:
    image: prom/prometheus:v2.53.0
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
    ports:
      - 127.0.0.1:9090:9090
    restart: unless-stopped

volumes:
  graphs:
