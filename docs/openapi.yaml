openapi: 3.1.0
info:
  title: opds-aggregator
  version: 0.2.0
  description: >-
    The JSON and admin routes. The feeds follow OPDS 1.2 and 2.0, and are listed in api.md.
    Every GET answers HEAD, and JSON answers 304 to a matching If-None-Match.
    A server without an owner asks for no login. Each reader gets answers from their own
    part of the library, and has their own reading list and places.
servers:
  - url: http://localhost:8080
security:
  - login: []
  - bearerToken: []
  - headerToken: []
  - queryToken: []

paths:
  /search.json:
    get:
      operationId: search
      tags: [Search]
      summary: Search, in Open Library's shape
      parameters:
        - name: title
          in: query
          description: Plain words that the title must have.
          schema: { type: string }
        - name: author
          in: query
          description: Plain words that the authors' names must have.
          schema: { type: string }
        - name: isbn
          in: query
          description: An ISBN-10 or ISBN-13, with or without hyphens.
          schema: { type: string }
        - name: subject
          in: query
          description: Plain words that a subject must have.
          schema: { type: string }
          example: fiction
        - name: publisher
          in: query
          description: Plain words that the publisher's name must have.
          schema: { type: string }
        - name: language
          in: query
          description: A code of two or three letters.
          schema: { type: string }
          example: eng
        - name: first_publish_year
          in: query
          description: A year, or a range.
          schema: { type: string }
          example: "[1800 TO 1900]"
        - $ref: "#/components/parameters/q"
        - $ref: "#/components/parameters/fq"
        - $ref: "#/components/parameters/fl"
        - $ref: "#/components/parameters/fields"
        - $ref: "#/components/parameters/sort"
        - $ref: "#/components/parameters/start"
        - $ref: "#/components/parameters/offset"
        - $ref: "#/components/parameters/rows"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/page"
        - $ref: "#/components/parameters/facetField"
        - $ref: "#/components/parameters/facetLimit"
        - $ref: "#/components/parameters/facetOffset"
        - $ref: "#/components/parameters/facetMincount"
        - $ref: "#/components/parameters/qf"
        - $ref: "#/components/parameters/qOp"
        - $ref: "#/components/parameters/live"
      responses:
        "200":
          description: A page of hits.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SearchAnswer" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "429": { $ref: "#/components/responses/TooManyGuesses" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /solr/books/select:
    parameters:
      - $ref: "#/components/parameters/q"
      - $ref: "#/components/parameters/fq"
      - $ref: "#/components/parameters/fl"
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/sort"
      - $ref: "#/components/parameters/start"
      - $ref: "#/components/parameters/offset"
      - $ref: "#/components/parameters/rows"
      - $ref: "#/components/parameters/limit"
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/facetField"
      - $ref: "#/components/parameters/facetLimit"
      - $ref: "#/components/parameters/facetOffset"
      - $ref: "#/components/parameters/facetMincount"
      - $ref: "#/components/parameters/qf"
      - $ref: "#/components/parameters/qOp"
      - $ref: "#/components/parameters/live"
      - name: mm
        in: query
        description: How many of the words a hit needs.
        schema: { type: string }
        example: 75%
      - name: df
        in: query
        description: The field in which bare words are looked for.
        schema: { type: string }
        example: title
      - name: facet.query
        in: query
        description: A query whose hits are counted.
        schema: { type: string }
        example: "language:en"
      - name: hl
        in: query
        description: Adds `highlighting`.
        schema: { type: boolean }
        example: true
    get:
      operationId: select
      tags: [Search]
      summary: Search, in Solr's shape
      description: api.md lists Solr's further parameters that it takes, refuses or ignores.
      responses:
        "200": { $ref: "#/components/responses/SolrAnswer" }
        "400": { $ref: "#/components/responses/SolrError" }
        "401": { $ref: "#/components/responses/SolrError" }
        "429": { $ref: "#/components/responses/SolrError" }
        "503": { $ref: "#/components/responses/SolrError" }
    post:
      operationId: selectWithBody
      tags: [Search]
      summary: The same, with further parameters in a body of up to 64 KiB
      requestBody:
        content:
          application/x-www-form-urlencoded:
            schema: { type: object }
            example: { q: "author:austen", rows: 5 }
          application/json:
            schema:
              type: object
              description: Any parameter by its name, or by those of Solr's JSON request API.
              properties:
                query: { type: string, description: The same as `q`. }
                filter:
                  type: [string, array]
                  items: { type: string }
                  description: The same as `fq`.
                params: { type: object }
            example: { query: emma, filter: ["language:en"], limit: 5 }
      responses:
        "200": { $ref: "#/components/responses/SolrAnswer" }
        "400": { $ref: "#/components/responses/SolrError" }
        "401": { $ref: "#/components/responses/SolrError" }
        "413": { $ref: "#/components/responses/SolrError" }
        "429": { $ref: "#/components/responses/SolrError" }
        "503": { $ref: "#/components/responses/SolrError" }

  /api/wanted:
    get:
      operationId: getWanted
      tags: [Reading list]
      summary: The books to read, and which of them the library has
      responses:
        "200": { $ref: "#/components/responses/Wanted" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "429": { $ref: "#/components/responses/TooManyGuesses" }
        "503": { $ref: "#/components/responses/Unavailable" }
    put:
      operationId: putWanted
      tags: [Reading list]
      summary: Replace the reading list
      security:
        - login: []
      requestBody:
        required: true
        description: A reading site's export, or any CSV with a title column.
        content:
          text/csv:
            schema: { type: string }
            example: "Title,Author\nEmma,Jane Austen\n"
      responses:
        "200": { $ref: "#/components/responses/Wanted" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "429": { $ref: "#/components/responses/TooManyGuesses" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/wanted/undo:
    post:
      operationId: undoWanted
      tags: [Reading list]
      summary: Bring back the reading list from before the last import
      security:
        - login: []
      responses:
        "200": { $ref: "#/components/responses/Wanted" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409":
          description: There is no import to undo.
          content:
            application/json:
              schema:
                type: object
                required: [error]
                properties:
                  error: { type: string }
        "429": { $ref: "#/components/responses/TooManyGuesses" }
        "503": { $ref: "#/components/responses/Unavailable" }

  /api/wanted/titles:
    post:
      operationId: wantTitle
      tags: [Household]
      summary: Want a book by its title or ISBN, whether or not a source has it
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [title]
              properties:
                title: { type: string, maxLength: 500 }
                author: { type: string, maxLength: 500 }
      responses:
        "201":
          description: It is wanted.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/WantedBook" }
        "400": { $ref: "#/components/responses/ShelfRefusal" }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "409": { $ref: "#/components/responses/ShelfRefusal" }

  /api/wanted/titles/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    delete:
      operationId: dropTitle
      tags: [Household]
      summary: Remove a typed title
      responses:
        "204": { description: It is so. }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }

  /api/export:
    get:
      operationId: exportData
      tags: [Household]
      summary: The reader's shelves, statuses and places
      security:
        - login: []
      responses:
        "200":
          description: The file that shelves.md describes.
          content:
            application/json:
              schema:
                { type: object, required: [format, version, books, shelves, statuses, places] }
        "403": { $ref: "#/components/responses/Forbidden" }

  /api/import:
    put:
      operationId: importData
      tags: [Household]
      summary: Add an export, from this server or another, to what the reader has
      security:
        - login: []
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object }
      responses:
        "200":
          description: What was taken, and what was left out.
          content:
            application/json:
              schema:
                type: object
                required: [shelves, books, statuses, places, missing, notes]
                properties:
                  shelves:
                    { type: integer, description: How many of its shelves the reader now has. }
                  books: { type: integer, description: How many of its books the library has. }
                  statuses: { type: integer, description: How many were newer than the reader's. }
                  places: { type: integer, description: Likewise. }
                  missing:
                    type: array
                    items:
                      type: object
                      properties: { title: { type: string }, author: { type: string } }
                  notes: { type: array, items: { type: string } }
        "400": { $ref: "#/components/responses/BadRequest" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/ShelfRefusal" }
        "413": { $ref: "#/components/responses/TooLarge" }

  /api/corrections:
    get:
      operationId: listCorrections
      tags: [Household]
      summary: The owner's corrections, the latest first
      responses:
        "200":
          description: All of them.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Correction" } }
        "403": { $ref: "#/components/responses/CorrectionRefusal" }
    post:
      operationId: makeCorrection
      tags: [Household]
      summary: Correct the library, for every reader from the next request on
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Correction" }
            example: { kind: rename, field: author, from: Steven King, to: Stephen King }
      responses:
        "201":
          description: The new correction.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Correction" }
        "400": { $ref: "#/components/responses/CorrectionRefusal" }
        "403": { $ref: "#/components/responses/CorrectionRefusal" }
        "404": { $ref: "#/components/responses/CorrectionRefusal" }
        "409": { $ref: "#/components/responses/CorrectionRefusal" }

  /api/corrections/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    delete:
      operationId: undoCorrection
      tags: [Household]
      summary: Undo a correction
      responses:
        "204": { description: It is undone. }
        "403": { $ref: "#/components/responses/CorrectionRefusal" }
        "404": { $ref: "#/components/responses/CorrectionRefusal" }

  /api/shelves:
    get:
      operationId: listShelves
      tags: [Household]
      summary: The reader's shelves by name, then those shared with them
      responses:
        "200":
          description: All of them.
          content:
            application/json:
              schema:
                type: object
                required: [items]
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Shelf" } }
    post:
      operationId: makeShelf
      tags: [Household]
      summary: Make a shelf. It needs a `name`.
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/ShelfSettings" }
      responses:
        "201":
          description: The new shelf.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Shelf" }
        "400": { $ref: "#/components/responses/ShelfRefusal" }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "409": { $ref: "#/components/responses/ShelfRefusal" }

  /api/shelves/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    patch:
      operationId: changeShelf
      tags: [Household]
      summary: Change a shelf's name, query or sharing
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/ShelfSettings" }
      responses:
        "200":
          description: The changed shelf.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Shelf" }
        "400": { $ref: "#/components/responses/ShelfRefusal" }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }
        "409": { $ref: "#/components/responses/ShelfRefusal" }
    delete:
      operationId: deleteShelf
      tags: [Household]
      summary: Delete a shelf
      responses:
        "204": { description: It is so. }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }

  /api/shelves/{id}/books/{key}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
      - {
          name: key,
          in: path,
          required: true,
          schema: { type: string },
          description: "A doc's `key` in /search.json, a live hit's too.",
        }
    put:
      operationId: shelveBook
      tags: [Household]
      summary: Put a book on a shelf, unless it is there
      responses:
        "204": { description: It is so. }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }
        "409": { $ref: "#/components/responses/ShelfRefusal" }
        "422": { $ref: "#/components/responses/ShelfRefusal" }
    delete:
      operationId: unshelveBook
      tags: [Household]
      summary: Take a book off a shelf
      responses:
        "204": { description: It is so. }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }
        "409": { $ref: "#/components/responses/ShelfRefusal" }

  /api/books/{key}/status:
    parameters:
      - {
          name: key,
          in: path,
          required: true,
          schema: { type: string },
          description: "A doc's `key` in /search.json, a live hit's too.",
        }
    get:
      operationId: getBookStatus
      tags: [Household]
      summary: The reader's status of a book
      responses:
        "200":
          description: The one that was set last.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/BookStatus" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }
    put:
      operationId: setBookStatus
      tags: [Household]
      summary: Set it
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/BookStatus" }
      responses:
        "200":
          description: It is set.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/BookStatus" }
        "400": { $ref: "#/components/responses/ShelfRefusal" }
        "403": { $ref: "#/components/responses/ShelfRefusal" }
        "404": { $ref: "#/components/responses/ShelfRefusal" }
        "422": { $ref: "#/components/responses/ShelfRefusal" }

  /kosync/users/create:
    post:
      operationId: syncRegister
      tags: [Progress sync]
      summary: KOReader's Register. It logs in to an account that exists, and makes none.
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [username, password]
              properties:
                username: { type: string }
                password: { type: string, description: As in `X-Auth-Key`. }
            example: { username: reader, password: 54ef36ec71201fdf9d1423fd26f97f6b }
      responses:
        "201":
          description: The login is right.
          content:
            application/json:
              schema:
                type: object
                required: [username]
                properties:
                  username: { type: string }
        "400": { $ref: "#/components/responses/SyncRefusal" }
        "402": { $ref: "#/components/responses/SyncRefusal" }
        "403": { $ref: "#/components/responses/SyncRefusal" }
        "429": { $ref: "#/components/responses/SyncRefusal" }

  /kosync/users/auth:
    get:
      operationId: syncLogin
      tags: [Progress sync]
      summary: Check a login. Without `server.auth` the sync is off, and answers 401.
      security: &syncLogins
        - { syncUser: [], syncKey: [] }
        - login: []
        - bearerToken: []
        - headerToken: []
        - queryToken: []
      responses:
        "200":
          description: The login is right.
          content:
            application/json:
              schema:
                type: object
                required: [authorized]
                properties:
                  authorized: { type: string, const: OK }
        "401": { $ref: "#/components/responses/SyncRefusal" }
        "429": { $ref: "#/components/responses/SyncRefusal" }

  /kosync/syncs/progress:
    put:
      operationId: putPlace
      tags: [Progress sync]
      summary: Store the reader's place in a document. The last write wins.
      security: *syncLogins
      requestBody:
        required: true
        description: Up to 16 KiB. Other fields are ignored, and so is `timestamp`.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Place"
              required: [document, progress, percentage, device]
            example: { document: 0b22, progress: "/body/p[3]", percentage: 0.42, device: Kobo }
      responses:
        "200":
          description: It is stored. The answer has `document` and `timestamp`.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Place" }
        "400": { $ref: "#/components/responses/SyncRefusal" }
        "401": { $ref: "#/components/responses/SyncRefusal" }
        "403": { $ref: "#/components/responses/SyncRefusal" }
        "413": { $ref: "#/components/responses/SyncRefusal" }
        "429": { $ref: "#/components/responses/SyncRefusal" }
        "503": { $ref: "#/components/responses/SyncRefusal" }

  /kosync/syncs/progress/{document}:
    get:
      operationId: getPlace
      tags: [Progress sync]
      summary: The reader's place in a document
      security: *syncLogins
      parameters:
        - { name: document, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: An empty object if there is none.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Place" }
        "401": { $ref: "#/components/responses/SyncRefusal" }
        "429": { $ref: "#/components/responses/SyncRefusal" }
        "503": { $ref: "#/components/responses/SyncRefusal" }

  /kosync/healthcheck:
    get:
      operationId: getSyncHealth
      tags: [Progress sync]
      summary: Whether the process answers, in the words of KOReader's own server
      security: []
      responses:
        "200":
          description: It does.
          content:
            application/json:
              schema:
                type: object
                required: [state]
                properties:
                  state: { type: string, const: OK }

  /torznab/api:
    get:
      operationId: torznab
      tags: [Torznab]
      summary: The library as a Torznab indexer. `t=caps` needs no login.
      parameters:
        - name: t
          in: query
          required: true
          schema: { type: string, enum: [caps, search, book] }
        - name: q
          in: query
          description: Plain words, all required. Without any words, the newest books come first.
          schema: { type: string }
        - { name: title, in: query, schema: { type: string } }
        - { name: author, in: query, schema: { type: string } }
        - name: cat
          in: query
          description: Categories, with commas between them. A file in any of them is a hit.
          schema: { type: string }
        - name: offset
          in: query
          description: Like `limit`, it counts files.
          schema: { type: integer, minimum: 0, maximum: 10000 }
        - name: limit
          in: query
          description: Clamped to 500.
          schema: { type: integer, minimum: 0, default: 100 }
      responses:
        "200":
          description: "`caps`, an RSS feed with an item for each file, or on any failure an `error`."
          content:
            application/xml:
              schema: { type: string }

  /torznab/torrent/{id}/{name}.torrent:
    get:
      operationId: getTorrent
      tags: [Torznab]
      summary: An item's torrent. The file is fetched and hashed now.
      parameters:
        - { name: id, in: path, required: true, schema: { type: string } }
        - { name: name, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: A private torrent without a tracker, whose web seed is this server.
          content:
            application/x-bittorrent: {}
        "401": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }
        "429": { $ref: "#/components/responses/Refusal" }
        "502": { $ref: "#/components/responses/Refusal" }

  /torznab/seed/{slug}/{sealed}/{name}:
    get:
      operationId: getSeed
      tags: [Torznab]
      summary: A torrent's web seed. The link is sealed to one file.
      security: []
      parameters:
        - { name: slug, in: path, required: true, schema: { type: string } }
        - { name: sealed, in: path, required: true, schema: { type: string } }
        - { name: name, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: The file as it was hashed.
          content:
            application/octet-stream: {}
        "206":
          description: The range that was asked for.
          content:
            application/octet-stream: {}
        "404": { $ref: "#/components/responses/Refusal" }
        "410": { $ref: "#/components/responses/Refusal" }

  /api/setup:
    post:
      operationId: setUp
      tags: [Household]
      summary: Make the owner, with the code from the start or from reset-owner
      security: []
      requestBody:
        content:
          application/json:
            schema:
              {
                type: object,
                required: [code, username, password],
                properties:
                  {
                    code: { type: string },
                    username: { type: string },
                    password: { type: string, minLength: 8 },
                  },
              }
      responses:
        "201":
          description: As it now is.
          content:
            application/json:
              schema: { type: object, properties: { username: { type: string } } }
        "400": { $ref: "#/components/responses/BadRequest" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }

  /api/password:
    put:
      operationId: changePassword
      tags: [Household]
      summary: Change one's own stored password
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema:
              {
                type: object,
                properties: { current: { type: string }, password: { type: string, minLength: 8 } },
              }
      responses:
        "204":
          description: Done.
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }

  /api/sources:
    get:
      operationId: listSources
      tags: [Household]
      summary: List the sources, for the owner. The file's answer 409 to a change.
      security: [{ login: [] }]
      responses:
        "200":
          description: As it now is.
          content:
            application/json:
              schema:
                {
                  type: object,
                  properties:
                    { items: { type: array, items: { $ref: "#/components/schemas/SourceItem" } } },
                }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
    post:
      operationId: addSource
      tags: [Household]
      summary: Add a source
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SourceFields" }
      responses:
        "201":
          description: As it now is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SourceItem" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "422": { $ref: "#/components/responses/Refused" }

  /api/sources/{slug}:
    parameters:
      - { name: slug, in: path, required: true, schema: { type: string } }
    patch:
      operationId: changeSource
      tags: [Household]
      summary: Change the given fields of a source. Null unsets one.
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SourceFields" }
      responses:
        "200":
          description: As it now is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/SourceItem" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }
        "422": { $ref: "#/components/responses/Refused" }
    delete:
      operationId: removeSource
      tags: [Household]
      summary: Remove a source
      security: [{ login: [] }]
      responses:
        "204":
          description: Done.
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }

  /api/users:
    get:
      operationId: listUsers
      tags: [Household]
      summary: List the users, for the owner. The file's answer 409 to a change.
      security: [{ login: [] }]
      responses:
        "200":
          description: As it now is.
          content:
            application/json:
              schema:
                {
                  type: object,
                  properties:
                    { items: { type: array, items: { $ref: "#/components/schemas/UserItem" } } },
                }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
    post:
      operationId: addUser
      tags: [Household]
      summary: Add a user
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/UserFields" }
      responses:
        "201":
          description: As it now is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/UserItem" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }
        "413": { $ref: "#/components/responses/TooLarge" }

  /api/users/{name}:
    parameters:
      - { name: name, in: path, required: true, schema: { type: string } }
    patch:
      operationId: changeUser
      tags: [Household]
      summary: Change the given fields of a user. Null unsets one.
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/UserFields" }
      responses:
        "200":
          description: As it now is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/UserItem" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }
    delete:
      operationId: removeUser
      tags: [Household]
      summary: Remove a user
      security: [{ login: [] }]
      responses:
        "204":
          description: Done.
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }

  /api/devices:
    get:
      operationId: listDevices
      tags: [Household]
      summary: List one's own devices
      security: [{ login: [] }]
      responses:
        "200":
          description: As it now is.
          content:
            application/json:
              schema:
                {
                  type: object,
                  properties:
                    { items: { type: array, items: { $ref: "#/components/schemas/DeviceItem" } } },
                }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
    post:
      operationId: addDevice
      tags: [Household]
      summary: Add a device
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/DeviceFields" }
      responses:
        "201":
          description: As it now is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/DeviceItem" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }
        "413": { $ref: "#/components/responses/TooLarge" }

  /api/devices/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    patch:
      operationId: changeDevice
      tags: [Household]
      summary: Change the given fields of a device. Null unsets one.
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/DeviceFields" }
      responses:
        "200":
          description: As it now is.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/DeviceItem" }
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }
    delete:
      operationId: removeDevice
      tags: [Household]
      summary: Remove a device
      security: [{ login: [] }]
      responses:
        "204":
          description: Done.
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }

  /api/devices/{id}/send:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    post:
      operationId: sendBook
      tags: [Household]
      summary: Mail a book to one's device. A file that is too large or of no usable format is a 422, and the 101st mail in a day a 429.
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                book: { type: string }
      responses:
        "202":
          description: Done.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "404": { $ref: "#/components/responses/Refused" }
        "409": { $ref: "#/components/responses/Refused" }
        "422": { $ref: "#/components/responses/Refused" }
        "429": { $ref: "#/components/responses/Refused" }

  /api/jobs:
    get:
      operationId: listJobs
      tags: [Household]
      summary: List one's mail and conversions of the last 30 days, the latest first
      security: [{ login: [] }]
      responses:
        "200":
          description: Done.
          content:
            application/json:
              schema:
                type: object
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Job" } }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }

  /api/smtp:
    put:
      operationId: setSmtp
      tags: [Household]
      summary: Set the mail server, as the owner
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                url: { type: string }
                username: { type: string }
                password: { type: string }
                from: { type: string }
      responses:
        "204":
          description: Done.
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }
    delete:
      operationId: removeSmtp
      tags: [Household]
      summary: Turn mail off
      security: [{ login: [] }]
      responses:
        "204":
          description: Done.
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }

  /api/smtp/test:
    post:
      operationId: testSmtp
      tags: [Household]
      summary: Connect to the mail server and log in, without sending
      security: [{ login: [] }]
      responses:
        "204":
          description: Done.
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }
        "422": { $ref: "#/components/responses/Refused" }

  /api/convert:
    put:
      operationId: setConvert
      tags: [Household]
      summary: Turn conversion on or off, as the owner
      security: [{ login: [] }]
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                enabled: { type: boolean }
                command: { type: string }
      responses:
        "204":
          description: Done.
        "400": { $ref: "#/components/responses/BadRequest" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/Forbidden" }
        "409": { $ref: "#/components/responses/Refused" }
        "422": { $ref: "#/components/responses/Refused" }

  /api/status:
    get:
      operationId: getStatus
      tags: [Admin]
      summary: The state of the server and of each source
      responses:
        "200":
          description: The state.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Status" }
        "401": { $ref: "#/components/responses/NoLogin" }
        "403": { $ref: "#/components/responses/NotTheOwner" }
        "429": { $ref: "#/components/responses/TooManyGuesses" }

  /opds/refresh:
    post:
      operationId: refreshAll
      tags: [Admin]
      summary: Crawl every source now
      security:
        - login: []
      parameters:
        - $ref: "#/components/parameters/wait"
      responses:
        "200": { $ref: "#/components/responses/Refreshed" }
        "202": { $ref: "#/components/responses/RefreshStarted" }
        "401": { $ref: "#/components/responses/Refusal" }
        "403": { $ref: "#/components/responses/Refusal" }
        "429": { $ref: "#/components/responses/Refusal" }
        "502": { $ref: "#/components/responses/RefreshFailed" }
        "503": { $ref: "#/components/responses/Refusal" }

  /opds/refresh/{slug}:
    post:
      operationId: refreshSource
      tags: [Admin]
      summary: Crawl one source now
      security:
        - login: []
      parameters:
        - name: slug
          in: path
          required: true
          description: As in the status.
          schema: { type: string }
        - name: forget
          in: query
          description: Drops the books of a folder that are still listed although their files have vanished.
          schema: { enum: [missing] }
        - $ref: "#/components/parameters/wait"
      responses:
        "200": { $ref: "#/components/responses/Refreshed" }
        "202": { $ref: "#/components/responses/RefreshStarted" }
        "400": { $ref: "#/components/responses/Refusal" }
        "401": { $ref: "#/components/responses/Refusal" }
        "403": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }
        "429": { $ref: "#/components/responses/Refusal" }
        "502": { $ref: "#/components/responses/RefreshFailed" }
        "503": { $ref: "#/components/responses/Refusal" }

  /metrics:
    get:
      operationId: getMetrics
      tags: [Admin]
      summary: Metrics for Prometheus
      responses:
        "200":
          description: Prometheus's text format. Every name starts with `opds_`.
          content:
            text/plain:
              schema: { type: string }
        "401": { $ref: "#/components/responses/Refusal" }
        "403": { $ref: "#/components/responses/Refusal" }
        "429": { $ref: "#/components/responses/Refusal" }

  /healthz:
    get:
      operationId: getHealth
      tags: [Admin]
      summary: Whether the process answers
      security: []
      responses:
        "200": { $ref: "#/components/responses/Ok" }

  /readyz:
    get:
      operationId: getReadiness
      tags: [Admin]
      summary: Whether the stored library is loaded and searchable
      security: []
      responses:
        "200": { $ref: "#/components/responses/Ok" }
        "503": { $ref: "#/components/responses/Refusal" }

components:
  securitySchemes:
    login:
      type: http
      scheme: basic
      description: "`server.auth`, or one of `users`"
    bearerToken:
      type: http
      scheme: bearer
      description: The owner's or a user's token. `/k/TOKEN` before a path works too.
    headerToken: { type: apiKey, in: header, name: X-Api-Key }
    queryToken: { type: apiKey, in: query, name: apikey }
    syncUser: { type: apiKey, in: header, name: X-Auth-User, description: The reader's name. }
    syncKey:
      type: apiKey
      in: header
      name: X-Auth-Key
      description: The MD5, in hex, of their password or of one of their tokens.

  parameters:
    q:
      name: q
      in: query
      description: The query, of up to 64 terms and 16 levels of brackets. Without one, all books.
      schema: { type: string, maxLength: 1000 }
      example: "author:austen year:[1800 TO 1820]"
    fq:
      name: fq
      in: query
      description: Further queries that a hit must match. They don't change its rank.
      schema: { type: array, items: { type: string }, maxItems: 32 }
      example: ["language:en"]
    fl:
      name: fl
      in: query
      description: The fields of each doc, with commas between them. `*` is all but `score`.
      schema: { type: string }
      example: "*,score"
    fields:
      name: fields
      in: query
      description: The same as `fl`.
      schema: { type: string }
    sort:
      name: sort
      in: query
      description: >-
        `FIELD asc` or `FIELD desc`, with commas between several. The fields are score, title,
        author, series, year, rating, added and downloads. `new` or `old` alone sorts by year.
      schema: { type: string }
      example: year desc, title asc
    start:
      name: start
      in: query
      description: How many hits to skip.
      schema: { type: integer, minimum: 0, default: 0 }
    offset:
      name: offset
      in: query
      description: The same as `start`.
      schema: { type: integer, minimum: 0 }
    rows:
      name: rows
      in: query
      description: Hits on a page, clamped to 500. By default 100, or 10 on the Solr route.
      schema: { type: integer, minimum: 0 }
    limit:
      name: limit
      in: query
      description: The same as `rows`.
      schema: { type: integer, minimum: 0 }
    page:
      name: page
      in: query
      description: Counts from 1. `start` overrides it.
      schema: { type: integer, minimum: 1 }
    facetField:
      name: facet.field
      in: query
      description: Fields whose values are counted over all hits.
      schema:
        type: array
        items:
          type: string
          enum:
            [
              source,
              language,
              format,
              author,
              author_name,
              series,
              subject,
              publisher,
              year,
              first_publish_year,
            ]
      example: [format]
    facetLimit:
      name: facet.limit
      in: query
      description: Values of each facet. Below 0, all.
      schema: { type: integer, default: 100 }
    facetOffset:
      name: facet.offset
      in: query
      description: How many values to skip.
      schema: { type: integer, minimum: 0 }
    facetMincount:
      name: facet.mincount
      in: query
      description: Leaves out values with fewer hits.
      schema: { type: integer, minimum: 0, default: 1 }
    qf:
      name: qf
      in: query
      description: >-
        Where bare words are looked for, with weights: any of title, author, series, subject,
        publisher and description.
      schema: { type: string }
      example: title^2 author
    qOp:
      name: q.op
      in: query
      description: Whether a hit needs all words or any.
      schema: { type: string, enum: [AND, OR], default: AND }
    live:
      name: live
      in: query
      description: Also ask the sources that aren't wholly indexed.
      schema: { type: boolean, default: false }
    wait:
      name: wait
      in: query
      description: With false, it answers at once.
      schema: { type: boolean, default: true }

  responses:
    SolrAnswer:
      description: A page of hits.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/SolrAnswer" }
    SolrError:
      description: A failure, in Solr's shape.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/SolrError" }
    Wanted:
      description: The books wanted by hand, then the rows to read in the order of the file.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Wanted" }
    BadRequest:
      description: The message names what is wrong with a parameter or the file.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    NoLogin:
      description: The login or token is missing or wrong.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    Forbidden:
      description: The visitor lacks the right, a code is wrong, or a browser sent this from another site.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    NotTheOwner:
      description: The login is that of one of `users`.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    CorrectionRefusal:
      description: >-
        The message names the cause. 403 is for anyone but the owner with their password, and 409
        for books that are one already or a split of a book's only source.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    ShelfRefusal:
      description: >-
        The message names the cause. 403 is for a token of the file or another reader's shelf, 409
        for a name that is taken or a limit, and 422 for a key that names a folder.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    SyncRefusal:
      description: A failure, in the shape of KOReader's own server. 403 is for a bad field.
      content:
        application/json:
          schema:
            type: object
            required: [code, message]
            properties:
              code: { type: integer }
              message: { type: string }
    Refused:
      description: There is no such thing, it clashes with another, or its trial failed.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    TooLarge:
      description: A reading list is larger than 16 MiB, or a JSON body than 64 KiB. Nothing has changed.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    TooManyGuesses:
      description: Ten different wrong logins came from this address within a minute.
      headers:
        Retry-After: { required: true, schema: { type: integer }, description: In seconds. }
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    Unavailable:
      description: The library is still loading, or the database is away.
      headers:
        Retry-After: { required: true, schema: { type: integer }, description: In seconds. }
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Error" }
    Ok:
      description: It is so.
      content:
        text/plain:
          schema: { type: string, const: OK }
    Refreshed:
      description: The crawl is over, and its books can be found.
      content:
        text/plain:
          schema: { type: string, const: OK }
    RefreshStarted:
      description: The status will tell how it ends.
      content:
        text/plain:
          schema: { type: string, const: Accepted }
    RefreshFailed:
      description: A line for each source that failed. Their stored books stay.
      content:
        text/plain:
          schema: { type: string }
    Refusal:
      description: The reason, as a sentence.
      content:
        text/plain:
          schema: { type: string }

  schemas:
    Correction:
      type: object
      required: [kind]
      properties:
        id: { type: string, readOnly: true }
        kind:
          enum: [edit, hide, join, split, rename, dismiss]
          description: "`dismiss` only takes two books off the list of likely duplicates."
        book: { type: string, description: "For edit, hide and split: a doc's `key`." }
        books:
          { type: array, items: { type: string }, description: "For join and dismiss: two keys." }
        source:
          { type: string, description: "For split: the slug whose copy becomes a book of its own." }
        fields:
          type: object
          description: For edit. An empty value or null clears any but the title.
          properties:
            title: { type: string, maxLength: 1000 }
            authors: { type: [array, "null"], items: { type: string }, maxItems: 50 }
            series: { type: [string, "null"] }
            position: { type: [number, "null"], minimum: 0 }
            language: { type: [string, "null"] }
            subjects: { type: [array, "null"], items: { type: string }, maxItems: 50 }
            summary: { type: [string, "null"], maxLength: 20000 }
        field: { enum: [author, series, subject], description: "For rename, with `from` and `to`." }
        from: { type: string }
        to: { type: string }
        titles:
          type: array
          items: { type: string }
          readOnly: true
          description: What its books were called then.
        created: { type: string, format: date-time, readOnly: true }
    Strings:
      type: array
      items: { type: string }

    Doc:
      type: object
      description: A book. With `fl`, it has only the fields named there, under the names given there.
      properties:
        key:
          type: string
          description: As in `/opds/book/KEY`. A hit found only live has `live-…`, and no page.
        title: { type: string }
        author_name: { $ref: "#/components/schemas/Strings" }
        language: { $ref: "#/components/schemas/Strings" }
        isbn: { $ref: "#/components/schemas/Strings" }
        subject: { $ref: "#/components/schemas/Strings" }
        publisher: { $ref: "#/components/schemas/Strings" }
        series: { type: string }
        series_position: { type: number }
        first_publish_year: { type: integer }
        rating: { type: number, description: "In stars, up to 5." }
        columns:
          type: object
          additionalProperties: { type: string }
          description: Calibre's custom columns by their headings. Only when `fl` names it.
        format: { $ref: "#/components/schemas/Strings" }
        source: { $ref: "#/components/schemas/Strings", description: Slugs. }
        score: { type: number, description: Only when `fl` names it. }

    Hits:
      type: object
      required: [numFound, numFoundExact, start, docs]
      properties:
        numFound: { type: integer }
        numFoundExact: { type: boolean, description: False if a live source has further pages. }
        start: { type: integer }
        docs:
          type: array
          items: { $ref: "#/components/schemas/Doc" }

    FacetCounts:
      type: object
      required: [facet_queries, facet_fields]
      properties:
        facet_queries: { type: object, additionalProperties: { type: integer } }
        facet_ranges: { type: object, description: As in Solr. }
        facet_fields:
          type: object
          additionalProperties:
            type: [array, object]
            description: >-
              Values and their counts in turn, the most frequent first, or as `json.nl` asks.
              The value of `facet.missing` is null.
            items: { type: [string, integer, array, "null"] }

    Missing:
      type: array
      description: The sources that gave a live search no answer. Absent if there are none.
      items:
        type: object
        required: [source, name, late, reason]
        properties:
          source: { type: string }
          name: { type: string }
          late: { type: boolean, description: Whether it missed the deadline. }
          reason: { type: string }

    SearchAnswer:
      type: object
      required: [numFound, num_found, numFoundExact, start, docs]
      properties:
        num_found: { type: integer, description: The same as `numFound`. }
        q: { type: string }
        offset: { type: [integer, "null"], description: Null unless it was given. }
        numFound: { $ref: "#/components/schemas/Hits/properties/numFound" }
        numFoundExact: { $ref: "#/components/schemas/Hits/properties/numFoundExact" }
        start: { $ref: "#/components/schemas/Hits/properties/start" }
        docs: { $ref: "#/components/schemas/Hits/properties/docs" }
        facet_counts: { $ref: "#/components/schemas/FacetCounts" }
        missing: { $ref: "#/components/schemas/Missing" }

    SolrHeader:
      type: object
      required: [status, QTime]
      properties:
        status: { type: integer, description: "0, or the HTTP status of a failure." }
        QTime: { type: integer, description: In milliseconds. }
        ignored:
          { $ref: "#/components/schemas/Strings", description: Parameters that had no effect. }
        partialResults: { type: boolean, const: true }
        missing: { $ref: "#/components/schemas/Missing" }

    SolrAnswer:
      type: object
      required: [responseHeader, response, facet_counts]
      properties:
        responseHeader: { $ref: "#/components/schemas/SolrHeader" }
        response: { $ref: "#/components/schemas/Hits" }
        highlighting: { type: object, description: "By a doc's key and field, its marked texts." }
        facet_counts: { $ref: "#/components/schemas/FacetCounts" }

    SolrError:
      type: object
      required: [responseHeader, error]
      properties:
        responseHeader: { $ref: "#/components/schemas/SolrHeader" }
        error:
          type: object
          required: [msg, code]
          properties:
            msg: { type: string }
            code: { type: integer }

    Error:
      type: object
      required: [error]
      properties:
        error: { type: string }

    Wanted:
      type: object
      required: [books]
      properties:
        books:
          type: array
          items: { $ref: "#/components/schemas/WantedBook" }

    WantedBook:
      type: object
      required: [title, author, available]
      properties:
        title: { type: string }
        author: { type: string, description: Empty if the row names none. }
        available: { type: boolean }
        id: { type: string, description: Of a typed title that no source has. }

    ShelfSettings:
      type: object
      properties:
        name: { type: string, minLength: 1, maxLength: 100 }
        query: { type: [string, "null"], description: "With one, the shelf holds its hits." }
        shared: { type: boolean, default: false }

    Shelf:
      type: object
      required: [id, name, shared, count]
      properties:
        id: { type: string }
        name: { type: string }
        query: { type: string, description: Only for the reader who made it. }
        shared: { type: boolean }
        sharedBy: { type: string, description: The name of the other reader who made it. }
        count: { type: integer, description: Of its books that this reader may see. }

    BookStatus:
      type: object
      required: [status]
      properties:
        status: { type: string, enum: [want, reading, read, none] }

    SourceFields:
      description: An item of `feeds`, with any key that configuration.md lists for one.
      type: object
      additionalProperties: true
      properties:
        name: { type: string }
        url: { type: string }
        path: { type: string, description: It must lie below one of `server.folder_roots`. }
        auth:
          {
            type: [object, "null"],
            properties: { username: { type: string }, password: { type: string } },
          }
        position: { type: integer, description: "Among the stored sources, from 0." }
        untried:
          { type: boolean, description: Takes the source without a trial. A failed trial is a 422. }
    SourceItem:
      description: An item of `feeds` with its defaults, without `auth` and `headers`, and with any key in its URL masked.
      type: object
      additionalProperties: true
      required: [slug, name, hasLogin, readOnly]
      properties:
        slug: { type: string }
        name: { type: string }
        hasLogin: { type: boolean }
        readOnly: { type: boolean, description: It is set in the file or by variables. }
        found: { $ref: "#/components/schemas/Strings" }
    UserFields:
      type: object
      properties:
        name: { type: string }
        password: { type: string, minLength: 8 }
        tokens: { $ref: "#/components/schemas/Strings" }
        sources: { type: [array, "null"], items: { type: string } }
        hide: { type: [string, "null"] }
    UserItem:
      type: object
      required: [name, books, readOnly]
      properties:
        name: { type: string }
        sources: { $ref: "#/components/schemas/Strings" }
        hide: { type: string }
        books: { type: integer, description: How many books their limits leave. }
        readOnly: { type: boolean }
    DeviceFields:
      type: object
      properties:
        name: { type: string }
        kind:
          { enum: [koreader, kobo, kindle, other, null], description: Which steps its page shows. }
        format: { enum: [epub, kepub, azw3, mobi, pdf, null] }
        email: { type: [string, "null"] }
        shelves: { type: [array, "null"], items: { type: string } }
    DeviceItem:
      type: object
      required: [id, name, token, opds, kobo, lastSeen]
      properties:
        id: { type: string }
        name: { type: string }
        kind: { type: string }
        format: { type: string }
        email: { type: string }
        shelves: { $ref: "#/components/schemas/Strings" }
        token: { type: string }
        opds: { type: string, format: uri }
        kobo: { type: string, format: uri }
        lastSeen: { type: [string, "null"], format: date-time }
    Job:
      type: object
      required: [id, kind, state, error]
      properties:
        id: { type: string }
        kind: { enum: [mail, convert] }
        state: { enum: [waiting, running, done, failed] }
        error: { type: [string, "null"], description: Why the last try failed. }
        device: { type: string }
    Place:
      type: object
      properties:
        document:
          { type: string, minLength: 1, maxLength: 128, description: The device's id for it. }
        progress: { type: string, description: Means something only to the device. }
        percentage: { type: number, minimum: 0, maximum: 1 }
        device: { type: string }
        device_id: { type: string }
        timestamp: { type: integer, description: "By the server's clock, in Unix seconds." }

    Status:
      type: object
      required: [version, ready, books, store, sources]
      properties:
        version: { type: string }
        ready: { type: boolean }
        books: { type: integer, description: In the merged library. }
        store:
          type: object
          required: [available]
          properties:
            available: { type: boolean }
        disk:
          type: object
          description: Bytes in `storage.keep_dir`. `limit` bounds `cached` alone.
          required: [cached, pinned, limit]
          properties:
            cached: { type: integer }
            pinned: { type: integer }
            limit: { type: number }
        sources:
          type: array
          items: { $ref: "#/components/schemas/Source" }
        reloadError:
          { type: string, description: Only if the last reload of the config was refused. }
        openLibrary:
          type: object
          description: Only if it is enabled. The numbers count books.
          required: [state, waiting, found, missed, error, nextTry]
          properties:
            state: { type: string, enum: [ok, asking, error] }
            waiting: { type: integer }
            found: { type: integer }
            missed: { type: integer }
            error: { type: [string, "null"] }
            nextTry: { type: [string, "null"], format: date-time }

    Source:
      type: object
      required:
        [slug, name, state, books, lastSuccess, nextPoll, interval, duration, error, note, progress]
      properties:
        slug: { type: string }
        name: { type: string }
        state: { type: string, enum: [pending, crawling, ok, error] }
        books: { type: integer }
        lastSuccess: { type: [string, "null"], format: date-time }
        nextPoll: { type: [string, "null"], format: date-time }
        interval: { type: number, description: "Between crawls, in milliseconds." }
        duration: { type: [number, "null"], description: "Of the last crawl, in milliseconds." }
        error: { type: [string, "null"], description: Why the last crawl failed. }
        note:
          {
            type: [string, "null"],
            description: "Why it read less than the whole source, or what a folder's scan has to say.",
          }
        reachable: { type: boolean, description: Whether it answers this server's requests. }
        outage:
          type: [object, "null"]
          required: [since, error]
          properties:
            since: { type: string, format: date-time }
            error: { type: string }
        kept: { type: integer, description: How many of its books have a kept file. }
        keeping:
          type: object
          description: The counts are of files and covers that are to be pinned.
          required: [level, bytes, wanted, waiting, failed, error, paused]
          properties:
            level: { type: string, enum: [none, used, covers, all] }
            bytes: { type: integer }
            wanted: { type: integer }
            waiting: { type: integer }
            failed: { type: integer }
            error: { type: [string, "null"], description: Why the last of those failed. }
            paused: { type: [string, "null"], description: Why nothing is being fetched. }
        missing:
          type: integer
          description: How many of a folder's books are still listed although their files have vanished.
        progress:
          type: [object, "null"]
          description: While this server crawls the source.
          required: [pages, books]
          properties:
            pages: { type: integer }
            books: { type: integer }
            files: { type: integer, description: How many files a folder's scan has to read. }
