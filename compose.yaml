# docker compose up -d, then open the set-up address that `docker compose logs` shows.
services:
  opds-aggregator:
    build: .
    # Not unless-stopped: Docker takes the SIGHUP of a reload for a stop, and skips the next boot.
    restart: always
    ports:
      - "8080:8080"
    environment:
      XDG_CONFIG_HOME: /config
    volumes:
      - data:/data
      # A folder of books, to pick in the browser. User 1000 must be able to read it.
      # - /srv/books:/books:ro
      # So that a config.yaml beside this file is used if there is one. A file's mount can't be optional.
      - .:/config/opds-aggregator:ro
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  data:
