# cp config.example.yaml config.yaml, list your catalogs in it, then: docker compose up -d
services:
  opds-aggregator:
    build: .
    # Not unless-stopped: Docker takes the SIGHUP of a reload for a stop, and skips the next boot.
    restart: always
    ports:
      - "8080:8080"
    volumes:
      - data:/data
      - type: bind
        source: ./config.yaml
        target: /config.yaml
        read_only: true
        bind:
          # Docker would otherwise make a folder in place of a missing file.
          create_host_path: false
      # A folder of books, for a feed with "path: /books". User 1000 must be able to read it.
      # - /srv/books:/books:ro
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  data:
