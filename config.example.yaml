# A config file is optional, since the server can be set up in a browser. To use one, copy this file
# to config.yaml, put in your own catalogs, and try it with "opds-aggregator check" (in a checkout,
# "npm start -- check"). docs/configuration.md lists every key and its variable.

server:
  # ":8080" listens on all interfaces, "127.0.0.1:8080" on this machine alone.
  addr: ":8080"
  title: "OPDS Aggregator"

  # Entries on a page. 0 leaves a source's feeds unpaged.
  default_max_entries: 60

  # The owner, unless you make one on the set-up page. Without an owner, anyone who can reach the
  # port can download your books.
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

  # With single sign-on, the header in which that proxy names the user.
  # auth_header: "Remote-User"

  # Where a folder may be picked in the browser. The default is your home folder and /books.
  # folder_roots: ["/srv/books"]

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

# smtp:
#   # Sends books to a Kindle. It can be set in the browser instead.
#   url: "smtps://me%40example.org:password@mail.example.org"
#   from: "me@example.org"

# convert:
#   # Makes a device's format where no source has it. It needs Calibre.
#   enabled: true
#   command: "ebook-convert"

# wanted:
#   # Told when a book on your reading list arrives.
#   webhook: "https://example.org/hooks/books"

# open_library:
#   # Fills in missing covers and descriptions. It tells Open Library which books you have.
#   enabled: true

# users:
#   # Further readers, each with their own shelves, devices and places. They need server.auth.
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
