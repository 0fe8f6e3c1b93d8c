openapi: 3.1.0
info:
  title: Forefetch admin API
  version: "1"
  description: |
    Shows what the proxy does, and fills or empties its cache. Version 1 may gain routes, fields and
    enum values; it loses none.

    Every field of a response is always present, and null where the value is unknown. Times are
    ISO 8601 in UTC, and ratios go from 0 to 1. Counts run from the start of the process.

    In listings a URL's query string is cut to its `?` unless `access-log.query-strings` is on.
    URLs, hosts and header values come from traffic: show them as text.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: /api/v1
security:
  - {}
  - token: []

paths:
  /overview:
    get:
      operationId: overview
      summary: Totals, prefetch accounts, the uplink, the store, and how to use the proxy
      responses:
        "200":
          description: The state now.
          content: {application/json: {schema: {$ref: "#/components/schemas/Overview"}}}
        default: {$ref: "#/components/responses/Error"}
  /history:
    get:
      operationId: history
      summary: The main figures over time
      parameters:
        - name: span
          in: query
          description: The steps are 2 seconds, 10 seconds, 4 minutes and 30 minutes.
          schema: {type: string, enum: [10m, 1h, 24h, 7d], default: 1h}
      responses:
        "200":
          description: At most 361 points, oldest first. The last one is still growing.
          content: {application/json: {schema: {$ref: "#/components/schemas/History"}}}
        default: {$ref: "#/components/responses/Error"}
  /refresh-set:
    get:
      operationId: refreshSet
      summary: The objects being kept fresh
      parameters: [{$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: The set, with its best 100 objects at most.
          content: {application/json: {schema: {$ref: "#/components/schemas/RefreshSet"}}}
        default: {$ref: "#/components/responses/Error"}
  /hosts:
    get:
      operationId: hosts
      summary: The busiest hosts
      parameters:
        - $ref: "#/components/parameters/limit"
        - name: sort
          in: query
          schema: {type: string, enum: [requests, bytes], default: requests}
      responses:
        "200":
          description: Busiest first.
          content: {application/json: {schema: {$ref: "#/components/schemas/Hosts"}}}
        default: {$ref: "#/components/responses/Error"}
  /misses:
    get:
      operationId: misses
      summary: Why requests were not answered from the cache, and what would help
      responses:
        "200":
          description: |
            Commonest first. Reasons that have not occurred are left out. A request that had to be
            revalidated counts here, and as a hit too.
          content: {application/json: {schema: {$ref: "#/components/schemas/Misses"}}}
        default: {$ref: "#/components/responses/Error"}
  /advice:
    get:
      operationId: advice
      summary: What keeps package managers' requests out of the cache, and the settings that mend it
      responses:
        "200":
          description: Its lists are empty when there is nothing to mend.
          content: {application/json: {schema: {$ref: "#/components/schemas/Advice"}}}
        default: {$ref: "#/components/responses/Error"}
  /requests:
    get:
      operationId: requests
      summary: Recent requests
      parameters: [{$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: Newest first.
          content: {application/json: {schema: {$ref: "#/components/schemas/Requests"}}}
        default: {$ref: "#/components/responses/Error"}
  /inspect:
    get:
      operationId: inspect
      summary: Why a URL is or is not cached and prefetched
      description: Sends nothing to the origin.
      parameters:
        - {name: url, in: query, required: true, schema: {type: string}}
      responses:
        "200":
          description: What is known. A URL that was never seen gets a verdict too.
          content: {application/json: {schema: {$ref: "#/components/schemas/Inspection"}}}
        default: {$ref: "#/components/responses/Error"}
  /purge:
    post:
      operationId: purge
      summary: Remove one URL, every URL with a prefix, or everything
      description: |
        A fetch that is under way does not bring an entry back, and after a 200 neither does a restart.
        If the disk cannot record the purge, the answer is 503.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PurgeRequest"}}}
      responses:
        "200":
          description: Done.
          content: {application/json: {schema: {$ref: "#/components/schemas/Purged"}}}
        default: {$ref: "#/components/responses/Error"}
  /warm:
    post:
      operationId: warm
      summary: Fetch URLs into the cache, unless they are fresh there
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/WarmRequest"}}}
      responses:
        "200":
          description: Every fetch has ended, well or not.
          content: {application/json: {schema: {$ref: "#/components/schemas/Fetched"}}}
        default: {$ref: "#/components/responses/Error"}
  /warm-step:
    post:
      operationId: warmStep
      summary: Warm one URL and say what it leads to, as the `warm` command does for each
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/StepRequest"}}}
      responses:
        "200":
          description: The fetch has ended, well or not.
          content: {application/json: {schema: {$ref: "#/components/schemas/Step"}}}
        default: {$ref: "#/components/responses/Error"}
  /read-package:
    post:
      operationId: readPackage
      summary: Return the stored copy of a package repository's document, without asking its origin
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/CopyRequest"}}}
      responses:
        "200":
          description: The copy, or why there is none.
          content: {application/json: {schema: {$ref: "#/components/schemas/PackageCopy"}}}
        default: {$ref: "#/components/responses/Error"}
  /refresh:
    post:
      operationId: refresh
      summary: Say that URLs have changed, so that they are fetched now even if they are fresh
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/RefreshRequest"}}}
      responses:
        "200":
          description: Every fetch has ended, well or not.
          content: {application/json: {schema: {$ref: "#/components/schemas/Fetched"}}}
        default: {$ref: "#/components/responses/Error"}
  /read-list:
    post:
      operationId: readList
      summary: Fetch a list of URLs or a sitemap and return its entries, without warming them
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ListRequest"}}}
      responses:
        "200":
          description: The entries, in order and each once.
          content: {application/json: {schema: {$ref: "#/components/schemas/UrlList"}}}
        default: {$ref: "#/components/responses/Error"}
  /warm-lists:
    get:
      operationId: warmLists
      summary: The lists that the `warm` setting keeps warm
      responses:
        "200":
          description: In the order of the setting.
          content: {application/json: {schema: {$ref: "#/components/schemas/WarmLists"}}}
        default: {$ref: "#/components/responses/Error"}
  /openapi.yaml:
    get:
      operationId: openapi
      summary: This file
      security: []
      responses:
        "200":
          description: This file.
          content: {application/yaml: {}}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed when `admin.token` is set or the admin port is not on loopback.

  parameters:
    limit:
      name: limit
      in: query
      schema: {type: integer, minimum: 1, maximum: 500, default: 50}

  responses:
    Error:
      description: |
        400 for a bad parameter or body, 401 for a missing or wrong token, 403 for another site's
        page or a request through the proxy, 415 for a body that is not `application/json`, 502 for a list that cannot be read,
        503 when the proxy is too busy to do it, or its disk cannot record a purge.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Error:
      type: object
      properties:
        error: {type: string, description: A sentence that is fit to show.}

    Overview:
      type: object
      properties:
        version: {type: string}
        now: {type: string, format: date-time}
        started_at: {type: string, format: date-time}
        setup: {$ref: "#/components/schemas/Setup"}
        traffic: {$ref: "#/components/schemas/Traffic"}
        prefetch: {$ref: "#/components/schemas/Prefetch"}
        uplink: {$ref: "#/components/schemas/Uplink"}
        store: {$ref: "#/components/schemas/Store"}
        settings: {$ref: "#/components/schemas/SettingsState"}
        nodes:
          type: array
          description: The nodes of the fleet; empty when the proxy runs alone.
          items: {$ref: "#/components/schemas/Node"}
        redis_reachable:
          type: [boolean, "null"]
          description: Null when the proxy runs alone.
    Setup:
      type: object
      description: What a client needs. The host is the one by which this API was reached, where it can be.
      properties:
        proxy_host: {type: string}
        proxy_port: {type: integer}
        proxy_url: {type: string, examples: ["http://127.0.0.1:3128"]}
        pac_url: {type: string}
        ca_url: {type: [string, "null"], description: Null unless HTTPS is intercepted.}
        intercepted_hosts:
          type: array
          description: The host patterns in effect, from `tls.intercept` and `tls.intercept-presets`.
          items: {type: string}
        loopback_only: {type: boolean, description: Other machines cannot reach the proxy.}
        needs_password: {type: boolean}
    Traffic:
      type: object
      properties:
        requests: {type: integer, description: All finished requests.}
        hits: {type: integer, description: "Those whose body came from the cache: hit, stale and revalidated."}
        prefetched_hits: {type: integer, description: Responses that a prefetch had fetched.}
        hit_ratio:
          type: [number, "null"]
          description: Hits over the requests that the cache saw, which leaves out tunnel, denied and error.
        bytes_sent: {type: integer, description: "Body bytes sent to clients, tunnels included."}
        bytes_saved: {type: integer, description: Body bytes of hits. Prefetches' own bytes are not subtracted.}
        byte_hit_ratio: {type: [number, "null"]}
        seconds_saved:
          type: number
          description: |
            An estimate: for each hit, how much longer the last fetch of its URL took, or else a
            typical fetch from its host.
        connections: {type: integer}
        results:
          type: object
          description: Requests by what the cache did, with every CacheResult as a key.
          additionalProperties: {type: integer}
    Prefetch:
      type: object
      properties:
        enabled: {type: boolean}
        paused: {type: boolean, description: It waits for a busy uplink.}
        refresh_policy: {type: string}
        link_policy: {type: string}
        link_threshold: {type: [number, "null"]}
        queued: {type: integer}
        waste: {$ref: "#/components/schemas/Waste"}
        sources: {type: array, items: {$ref: "#/components/schemas/Account"}}
    Waste:
      type: object
      properties:
        ratio: {type: number, description: Unused over demand bytes. The start allowance lets it pass the limit early on.}
        limit: {type: number, description: The setting `prefetch.max-waste`.}
        unused_bytes: {type: integer, description: "Wasted, or still waiting to be used."}
        demand_bytes: {type: integer}
        allowance_bytes: {type: integer, description: What may still be risked. At 0 prefetching stops.}
    Account:
      type: object
      description: An issued prefetch is used, wasted, failed, or still waiting to be used.
      properties:
        source: {type: string, enum: [refresh, links, embedded, packages]}
        issued: {type: integer}
        used: {type: integer}
        wasted: {type: integer}
        failed: {type: integer}
        in_flight: {type: integer}
        fetched_bytes: {type: integer}
        used_bytes: {type: integer}
        wasted_bytes: {type: integer}
        seconds_saved: {type: number}
    Uplink:
      type: object
      properties:
        capacity_bits_per_second: {type: [number, "null"], description: Null until it is set or measured.}
        load: {type: [number, "null"], description: The share of the capacity that clients' own requests take.}
        demand_bits_per_second: {type: number}
        prefetch_bits_per_second: {type: number}
        demand_bytes: {type: integer}
        prefetch_bytes: {type: integer}
    Store:
      type: object
      properties:
        offline: {type: boolean, description: The setting `cache.offline`.}
        memory: {$ref: "#/components/schemas/Tier"}
        disk: {oneOf: [{$ref: "#/components/schemas/Tier"}, {type: "null"}]}
    Tier:
      type: object
      properties:
        used_bytes: {type: integer}
        limit_bytes: {type: integer}
        entries: {type: integer}
        writable: {type: boolean}
    SettingsState:
      type: object
      properties:
        loaded_at: {type: string, format: date-time}
        problems:
          type: array
          description: Why the latest reload was refused; empty if it was not.
          items: {type: string}
        needs_restart:
          type: array
          description: Keys whose new value waits for a restart.
          items: {type: string}
    Node:
      type: object
      properties:
        name: {type: string}
        address: {type: string}
        self: {type: boolean}
        healthy: {type: boolean}

    History:
      type: object
      properties:
        span: {type: string}
        step_seconds: {type: integer}
        points: {type: array, items: {$ref: "#/components/schemas/Point"}}
    Point:
      type: object
      description: What happened in the `seconds` before `time`.
      properties:
        time: {type: string, format: date-time}
        seconds: {type: number}
        requests: {type: integer}
        lookups: {type: integer, description: "The requests that the cache saw, which leaves out tunnels and errors."}
        hits: {type: integer}
        prefetched_hits: {type: integer}
        hit_ratio: {type: [number, "null"]}
        bytes_sent: {type: integer}
        bytes_saved: {type: integer}
        seconds_saved: {type: number}
        demand_bits_per_second: {type: number}
        prefetch_bits_per_second: {type: number}
        uplink_load: {type: [number, "null"]}
        prefetch_used_bytes: {type: integer}
        prefetch_wasted_bytes: {type: integer}

    RefreshSet:
      type: object
      properties:
        policy: {type: string}
        size: {type: integer}
        candidates: {type: integer}
        planned_bytes_per_second: {type: number}
        unmet_constraints: {type: array, items: {type: string}}
        objects: {type: array, description: Best first., items: {$ref: "#/components/schemas/RefreshEntry"}}
    RefreshEntry:
      type: object
      properties:
        url: {type: string}
        score: {type: [number, "null"], description: Comparable only within one policy.}
        next_refresh_at: {type: [string, "null"], format: date-time}

    Hosts:
      type: object
      properties:
        sampled: {type: boolean, description: "Load made the proxy count a sample, so the figures are estimates."}
        hosts: {type: array, items: {$ref: "#/components/schemas/Host"}}
    Host:
      type: object
      properties:
        host: {type: string}
        requests: {type: integer}
        hits: {type: integer}
        tunnels: {type: integer, description: Those that were not intercepted.}
        hit_ratio: {type: [number, "null"]}
        bytes_sent: {type: integer}
        bytes_saved: {type: integer}
        seconds_saved: {type: number}

    Misses:
      type: object
      properties:
        total: {type: integer}
        reasons: {type: array, items: {$ref: "#/components/schemas/Miss"}}
    Miss:
      type: object
      properties:
        reason: {type: string, description: The token in `Cache-Status` and the access log., examples: [no-store]}
        requests: {type: integer}
        share: {type: number, description: Of `total`.}
        explanation: {type: string}
        remedy: {type: string}
        example_url: {type: [string, "null"], description: "A recent one; `host:port` for a tunnel."}

    Advice:
      type: object
      properties:
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}
        settings:
          type: array
          description: Lines of YAML for all the findings together. Each key replaces the one in the file.
          items: {type: string}
        tunnelled_hosts:
          type: array
          description: Up to 10 that a preset could cache, most bytes first. Browsers' tunnels are left out.
          items: {$ref: "#/components/schemas/TunnelledHost"}
    Finding:
      type: object
      properties:
        kind: {type: string, enum: [preset-not-listed, not-intercepted, certificate-rejected, authority-limited]}
        text: {type: string, description: The cause and its remedy.}
        example_url: {type: [string, "null"]}
    TunnelledHost:
      type: object
      properties:
        host: {type: string}
        preset: {type: string}
        tunnels: {type: integer}
        bytes_sent: {type: integer}

    CacheResult:
      type: string
      enum: [hit, stale, revalidated, partial, miss, pass, tunnel, denied, error]
    Requests:
      type: object
      properties:
        sampled: {type: boolean, description: Load makes the proxy list only some requests at present.}
        requests: {type: array, items: {$ref: "#/components/schemas/Request"}}
    Request:
      type: object
      properties:
        id: {type: integer, description: Grows with each request listed.}
        time: {type: string, format: date-time}
        duration_ms: {type: number}
        client: {type: string}
        method: {type: string}
        url: {type: string, description: "`host:port` for a tunnel. Cut at 2,048 characters."}
        status: {type: integer, description: 0 if the client left before there was one.}
        bytes: {type: integer}
        cache: {$ref: "#/components/schemas/CacheResult"}
        reason: {type: string}
        explanation: {type: string}
        prefetched: {type: boolean}

    Inspection:
      type: object
      properties:
        url: {type: string}
        key: {type: string, description: What it is stored under. A rule can make this differ from the URL.}
        state:
          type: string
          enum: [fresh, stale, partial, uncacheable, tunnelled, absent, unseen]
          description: "`absent` was requested and is not stored; `unseen` has no trace at all."
        verdict: {type: string, description: Why it is or is not cached.}
        remedy: {type: [string, "null"], description: "The text of the advice's findings, if it has any."}
        advice: {$ref: "#/components/schemas/Advice"}
        prefetch_verdict: {type: string, description: Why it is or is not prefetched.}
        rule: {type: [string, "null"], description: "The rule or preset that applies, in words."}
        last_request: {oneOf: [{$ref: "#/components/schemas/LastRequest"}, {type: "null"}]}
        variants: {type: array, items: {$ref: "#/components/schemas/Variant"}}
        statistics: {oneOf: [{$ref: "#/components/schemas/Statistics"}, {type: "null"}]}
        links:
          type: array
          description: Pages that are likely to be asked for next, likeliest first.
          items: {$ref: "#/components/schemas/Prediction"}
        subresources: {type: array, items: {$ref: "#/components/schemas/Prediction"}}
    LastRequest:
      type: object
      properties:
        time: {type: string, format: date-time}
        status: {type: integer}
        cache: {$ref: "#/components/schemas/CacheResult"}
        reason: {type: string}
        explanation: {type: string}
        prefetched: {type: boolean}
    Variant:
      type: object
      properties:
        status: {type: integer}
        content_type: {type: [string, "null"]}
        content_encoding: {type: [string, "null"]}
        vary: {type: [string, "null"], description: "The request fields that choose this variant, with their values unless one may be personal."}
        etag: {type: [string, "null"]}
        last_modified: {type: [string, "null"]}
        fresh: {type: boolean}
        age_seconds: {type: integer}
        lifetime_seconds: {type: integer}
        size_bytes: {type: [integer, "null"], description: Of the whole body.}
        stored_bytes: {type: integer}
        complete: {type: boolean}
        ranges: {type: array, items: {$ref: "#/components/schemas/Range"}}
    Range:
      type: object
      description: Both ends are included, as in `Content-Range`.
      properties:
        first: {type: integer}
        last: {type: integer}
    Statistics:
      type: object
      properties:
        requests: {type: integer}
        requests_per_hour: {type: [number, "null"]}
        size_bytes: {type: [integer, "null"]}
        lifetime_seconds: {type: [number, "null"]}
        update_interval_seconds: {type: [number, "null"]}
        retrieval_seconds: {type: [number, "null"]}
        page_views: {type: number}
        prefetchable: {type: boolean}
        refresh: {oneOf: [{$ref: "#/components/schemas/RefreshEntry"}, {type: "null"}]}
    Prediction:
      type: object
      properties:
        url: {type: string}
        probability: {type: number}
        threshold: {type: [number, "null"], description: The probability from which it is prefetched.}
        retrieval_seconds: {type: [number, "null"], description: How long it takes to fetch.}
        cached: {type: boolean, description: A fresh copy is stored.}
        prefetchable: {type: boolean}

    PurgeRequest:
      type: object
      description: Exactly one of the three.
      properties:
        url: {type: string}
        prefix: {type: string, examples: ["http://example.com/docs/"]}
        all: {type: boolean, const: true}
    Purged:
      type: object
      properties:
        purged: {type: integer, description: How many stored URLs were removed.}
        fleet_told:
          type: [boolean, "null"]
          description: False while the purge waits for Redis, and null without a fleet. `purged` counts this node only.
    WarmRequest:
      type: object
      required: [urls]
      properties:
        urls: {type: array, minItems: 1, maxItems: 1000, items: {type: string}}
        headers:
          type: object
          description: Request fields, such as the `Accept-Encoding` of the clients to warm for.
          additionalProperties: {type: string}
        parts:
          type: boolean
          description: Also warm the parts of pages. Their results follow those of the URLs.
    StepRequest:
      type: object
      required: [url]
      properties:
        url: {type: string}
        headers: {type: object, additionalProperties: {type: string}}
        role:
          type: string
          enum: [file, page, package]
          description: A page's parts are named, and a package is checked for a preset. The default is `file`.
        zone:
          type: string
          enum: [local, private, public]
          description: The nearest kind of address that it may come from. The default is `local`.
    Step:
      type: object
      properties:
        result: {$ref: "#/components/schemas/FetchResult"}
        parts:
          type: array
          items:
            type: object
            properties:
              url: {type: string}
              kind: {type: string, description: "Such as stylesheet, script, image or font."}
              cors: {type: boolean, description: A browser may ask for it with `Origin`.}
        zone: {type: string, enum: [local, private, public], description: The `zone` to warm its parts with.}
        redirect: {type: [string, "null"], description: Where a page sends a browser.}
        warning: {type: [string, "null"], description: Why the copy may be of no use.}
    CopyRequest:
      type: object
      required: [url]
      properties:
        url: {type: string}
        headers: {type: object, description: They choose the variant., additionalProperties: {type: string}}
    PackageCopy:
      type: object
      properties:
        headers: {type: object, description: With names in lower case., additionalProperties: {type: string}}
        body: {type: string, description: "In Base64, without its content coding. At most 8 MiB."}
        problem: {type: [string, "null"], description: Why there is no body.}
    RefreshRequest:
      type: object
      required: [urls]
      properties:
        urls: {type: array, minItems: 1, maxItems: 1000, items: {type: string}}
    Fetched:
      type: object
      properties:
        failed: {type: integer}
        results: {type: array, description: In the order asked., items: {$ref: "#/components/schemas/FetchResult"}}
    FetchResult:
      type: object
      properties:
        url: {type: string}
        ok: {type: boolean, description: The cache now holds a good answer.}
        outcome: {type: string, enum: [fetched, revalidated, fresh, not-stored, failed]}
        status: {type: [integer, "null"]}
        bytes: {type: integer}
        detail: {type: string, description: A sentence that is fit to show.}
    ListRequest:
      type: object
      required: [url]
      properties:
        url: {type: string}
    UrlList:
      type: object
      properties:
        urls: {type: array, items: {type: string}}
        problems: {type: array, description: "Entries that were left out, and why.", items: {type: string}}
    WarmLists:
      type: object
      properties:
        lists: {type: array, items: {$ref: "#/components/schemas/WarmList"}}
    WarmList:
      type: object
      description: The counts are those of the latest finished run.
      properties:
        from: {type: string}
        every_seconds: {type: integer}
        running: {type: boolean}
        last_run_at: {type: [string, "null"], format: date-time}
        urls: {type: integer}
        failed: {type: integer}
        problem: {type: [string, "null"], description: The first thing that went wrong.}
