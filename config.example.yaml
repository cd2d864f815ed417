# Copy this file to config.yaml, put in your own catalogs, and try it: opds-aggregator check
# Only a feed's name and its url or path are required. docs/configuration.md lists every key and its variable.

server:
  # ":8080" listens on all interfaces, "127.0.0.1:8080" on this machine alone.
  addr: ":8080"
  title: "OPDS Aggregator"

  # Entries on a page. 0 leaves a source's feeds unpaged.
  default_max_entries: 60

  # Without a login, anyone who can reach the port can download your books.
  # auth:
  #   username: "reader"
  #   password: "choose a password"

  # Read-only logins for devices, used as http://HOST:8080/k/TOKEN/opds. They need auth.
  # Make one with: openssl rand -hex 12
  # tokens:
  #   - "12-characters-or-more"

  # Behind a reverse proxy: the public URL, and whose X-Forwarded-* headers to believe.
  # base_url: "https://example.org/books"
  # trust_proxy: "loopback"

  # Added to the User-Agent. Project Gutenberg asks for it.
  # contact: "you@example.org"

polling:
  # How often each source is crawled: 90s, 30m, 1h30m, 24h.
  interval: "6h"
  # How often, at most, a reader's visit looks for new books. 0 is never.
  check_new: "1m"

search:
  # How long a search waits for the sources that it asks live.
  timeout: "3s"

# storage:
#   dir: "/var/lib/opds-aggregator"
#   # Where books are kept for when their source is down, and how much of that may be mere cache.
#   keep_dir: "/var/lib/opds-aggregator/kept"
#   keep_limit: "2GB"
#   # For several replicas.
#   url: "postgres://opds:password@db.example.org/opds"

# wanted:
#   # Told when a book on your reading list arrives.
#   webhook: "https://example.org/hooks/books"

# open_library:
#   # Fills in missing covers and descriptions. It tells Open Library which books you have.
#   enabled: true

# users:
#   # Further readers, each with their own library, reading list and places. They need server.auth.
#   - name: "kid"
#     password: "another password"
#     sources: ["books", "comics"]   # slugs; all if left out
#     hide: "subject:horror"         # a query whose hits they don't see

feeds:
  # Browsed and searched live, since its terms forbid crawling.
  - name: "Project Gutenberg"
    url: "https://www.gutenberg.org/ebooks/search.opds/"

  # A folder of book files. It is only ever read.
  # - name: "Books"
  #   path: "~/Books"

  # Basic or Digest is found by itself.
  # - name: "My Calibre"
  #   url: "http://192.168.1.10:8080/opds"
  #   auth:
  #     username: "me"
  #     password: "secret"

  # Standard Ebooks takes a patron's email address and no password.
  # - name: "Standard Ebooks"
  #   url: "https://standardebooks.org/feeds/opds"
  #   auth:
  #     username: "you@example.org"

  # The other keys of a feed.
  # - name: "Comics"
  #   url: "https://comics.example.org/opds"
  #   headers:
  #     Authorization: "Bearer your-token"
  #   poll_depth: 2      # levels of folders to crawl; auto reads a server at home whole
  #   max_entries: 30    # entries on a page; 0 is the server's setting
  #   max_paginate: 10   # pages that a crawl follows in each listing; 0 is all
  #   interval: "1h"
  #   max_books: 50000
  #   exclude: "subject:magazine"   # its hits stay out of the library
  #   keep: "all"        # what stays on disk: none, used (the default), covers or all
