# The API, two workers, PostgreSQL and an S3 store on one machine. See docs/guides/deploy.md.
name: alphasim

x-alphasim: &alphasim
  image: alphasim
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    ALPHASIM_DATABASE: postgres://alphasim:${DATABASE_PASSWORD:?set it in docker/.env}@postgres/alphasim
    ALPHASIM_STORAGE: s3://alphasim
    ALPHASIM_GRACE: "50"
    AWS_ENDPOINT_URL: http://s3:8333
    AWS_ACCESS_KEY_ID: alphasim
    AWS_SECRET_ACCESS_KEY: ${STORAGE_SECRET:?set it in docker/.env}
  depends_on:
    postgres:
      condition: service_healthy
    s3:
      condition: service_healthy
  stop_grace_period: 1m
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  api:
    <<: *alphasim
    command: [serve, --workers=0, --retention=30d]
    ports: ["127.0.0.1:8080:8080"]
    networks: [default, inside]

  worker:
    <<: *alphasim
    command: [worker]
    deploy:
      replicas: 2
    networks: [inside]

  postgres:
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: alphasim
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?set it in docker/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=alphasim]
      interval: 2s
      retries: 60
    restart: unless-stopped
    networks: [inside]

  s3:
    image: chrislusf/seaweedfs:4.18
    # It makes the bucket when the first file is stored.
    command: [mini, -dir=/data, -admin.ui=false, -webdav=false]
    environment:
      AWS_ACCESS_KEY_ID: alphasim
      AWS_SECRET_ACCESS_KEY: ${STORAGE_SECRET:?set it in docker/.env}
    volumes: ["files:/data"]
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:8333/healthz"]
      interval: 2s
      retries: 60
    restart: unless-stopped
    networks: [inside]

networks:
  # No route out: workers parse strangers' files, and need only the database and the store.
  inside:
    internal: true

volumes:
  database:
  files:
