# Every setting, at its default. Copy this file, keep the lines you change, then:
#
#   ./forefetch config check forefetch.yaml
#   ./forefetch serve --config forefetch.yaml
#
# docs/settings.md has the details.

# Where clients connect. 0.0.0.0:3128 lets other machines in.
listen: 127.0.0.1:3128

# The addresses of load balancers, which must name each client in a PROXY protocol header.
proxy-protocol-from: []

# The disk cache and what has been learned. Left unset, it follows XDG_DATA_HOME.
data-dir: ~/.local/share/forefetch

admin:
  listen: 127.0.0.1:9128        # The dashboard, the API, metrics and health checks.
  token: null                   # For the API. Off loopback, one is generated if none is set.

access:
  clients: [loopback, private]  # Also link-local, cgnat, all, addresses and CIDR blocks.
  users-file: null              # An htpasswd file (bcrypt). With one, clients must log in.
  connect-ports: [443]          # Where tunnels may go, such as [443, 8000-8999].
  deny-hosts: []                # Such as [ads.example.com, "*.tracker.example"].
  local-targets: []             # Loopback and link-local addresses that other machines may reach.

limits:
  connections: 50000            # Client connections in all,
  connections-per-client: 16000 # and from one address.
  idle-timeout: 2m              # Between requests, and for a client that stops reading.
  header-timeout: 20s           # To send a request's headers.
  tunnel-idle-timeout: 15m

upstream:
  parent: null                  # Another proxy to go through: http://user:password@host:port.
  no-parent: []                 # Hosts that are reached directly all the same.
  connect-timeout: 10s
  response-timeout: 60s         # The longest silence from an origin.

cache:
  memory: 256MiB                # Outside the Java heap.
  disk: 10GiB                   # 0 keeps responses in memory only.
  offline: false                # true answers from the cache alone, stale or not.

# Ready-made rules for package downloads: apt, maven, npm, pypi, oci, gradle, go, cargo, rubygems,
# apk, rpm, pacman, downloads.
presets: []

# How some URLs are treated; see docs/rules.md. For example:
#   - {match: "example.com/reports/**", ttl: 1h}
rules: []

tls:
  intercept: []                 # Hosts whose HTTPS is decrypted and cached.
  intercept-presets: false      # true adds the public hosts of the listed presets.
  trust: []                     # PEM files of further authorities for origins.
  authority:                    # Your own, in place of the generated one.
    certificate: null
    key: null

# Lists of URLs, sitemaps, lock files or images to keep in the cache. For example:
#   - {from: urls.txt, every: 1h}
warm: []

prefetch:
  enabled: true
  uplink: auto                  # The link's capacity, measured, or a rate such as 20Mbit/s.
  max-waste: 15%                # Unused prefetched bytes over the bytes that clients wanted.

  # Keeps popular objects fresh, so that they stay hits.
  refresh:
    policy: hb-greedy           # none turns it off.
    interval: 30s               # How often the objects are chosen anew.
    objects: auto               # As many as the budget pays for, peak, or a number.
    min-lifetime: 5s            # Objects that expire sooner are left alone.
    k: 1                        # For hb-greedy: the weight of hits against bandwidth.
    constraints:                # For min-latency and max-hit.
      extra-cache: null         # The most to spend, such as 500MiB
      extra-bandwidth: auto     # and 2Mbit/s.
      max-latency: null         # What to aim for, such as 300ms
      min-hit-ratio: null       # and 80%.

  # Fetches the links that are likely to be followed next.
  links:
    policy: adaptive-threshold  # none turns it off.
    min-page-views: 5           # Views of a page before its links are trusted.
    delay-cost-ratio: 9         # Waiting against bandwidth: a higher value prefetches more.
    threshold: 0.25             # For fixed-threshold and mainline: the least probability.
    fade-time: 30d              # How long clicks are remembered.
    per-client: true            # Prefer a client's own clicks to everyone's.
    fair-shares: true           # Share scarce prefetching between clients by their demand.
    hints: false                # Tell browsers of likely links, in Link fields.

  # Fetches a page's subresources and a stream's next segments.
  embedded:
    enabled: true

  # Fetches a build's dependencies ahead of it, in the repositories of the listed presets.
  packages:
    enabled: true

  # Of a predicted object larger than "above", fetches only the first "head" bytes.
  partial:
    enabled: true
    above: 4MiB
    head: 1MiB

access-log:
  enabled: true
  path: "-"                     # Standard output, or a file.
  format: json                  # Or squid, or combined.
  query-strings: false          # They often hold tokens, so they are left out.

log:
  level: info                   # Or debug, warn, error. Messages go to standard error.

# Several nodes that learn and fetch as one.
cluster:
  redis: null                   # Such as redis://:password@redis.internal:6379.
  name: default                 # Keeps fleets apart that share a Redis.
  listen: 0.0.0.0:3129          # For the other nodes.
  advertise: null               # The host:port at which they find that, if not this machine's own.
  peer-timeout: 2s              # After this much silence from a node, the origin is asked instead.
