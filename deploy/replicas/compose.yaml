# Replicas behind one address, sharing PostgreSQL. It needs two files in this folder:
# config.yaml, and .env with POSTGRES_PASSWORD. See docs/storage.md.
name: opds-replicas

services:
  balancer:
    image: nginx:stable-alpine
    restart: unless-stopped
    ports:
      - "8080:8080"
    volumes:
      - ./balancer.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      aggregator:
        condition: service_healthy

  aggregator:
    build: ../..
    # Not unless-stopped: Docker takes the SIGHUP of a reload for a stop, and skips the next boot.
    restart: always
    deploy:
      replicas: 2
    environment:
      OPDS_SERVER_ADDR: ":8080"
      OPDS_SERVER_TRUST_PROXY: "1"
      OPDS_STORAGE_URL: postgres://opds:${POSTGRES_PASSWORD:?Set it in .env}@database/opds
    # Each replica gets an unnamed volume at /data, which holds only the files and covers that it keeps.
    volumes:
      - type: bind
        source: ./config.yaml
        target: /config.yaml
        read_only: true
        bind:
          create_host_path: false
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: opds
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image sets a new database up with a server on its Unix socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=opds]
      interval: 5s
      retries: 12

volumes:
  database:
