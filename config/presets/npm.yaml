# npm registries, on any host.

# Yarn reads the same registry under a name of its own.
hosts:
  - registry.npmjs.org
  - registry.yarnpkg.com

rules:
  # name/-/name-1.2.3.tgz. A published version never changes.
  - match: "/**/*/-/*-[0-9]*.[0-9]*.[0-9]*.tgz"
    repository: true
    ttl: 90d
    immutable: true
    follow-redirects: true
    bypass: false

  # The same, from registries that repeat the scope.
  - match: "/**/*/-/@*/*-[0-9]*.[0-9]*.[0-9]*.tgz"
    repository: true
    ttl: 90d
    immutable: true
    follow-redirects: true
    bypass: false

  # Logins, searches, audits and the like. Some answers hold a token.
  - match: "/**/-/**"
    user-agent: [npm/, pnpm/, yarn/, Bun/]
    bypass: true
  - match: "{registry.npmjs.org,registry.yarnpkg.com}/**/-/**"
    bypass: true

  # npm deprecate, owner and unpublish read a listing in order to write it back.
  - match: "/**?write=true"
    user-agent: [npm/, pnpm/, yarn/]
    bypass: true

  # A package's list of versions has no shape but its name, so the client or the host tells it apart.
  # Accept chooses between its short and its full form.
  - match: "/**"
    user-agent: [npm/, pnpm/, yarn/]
    repository: true
    ttl: 1m
    vary: [Accept]
  - match: "{registry.npmjs.org,registry.yarnpkg.com}"
    repository: true
    ttl: 1m
    vary: [Accept]
    prefetch: true

  # Every program that Bun runs has its User-Agent, and Yarn 2 and later have that of a common
  # library. Only a scoped name, or a path that only registries have, is sure to be a listing.
  - match: "/**/@*{%2f,%2F}*"
    user-agent: [Bun/, got (]
    repository: true
    ttl: 1m
    vary: [Accept]
    prefetch: true
  - match: "/**/api/npm/*/*"
    user-agent: [Bun/, got (]
    repository: true
    ttl: 1m
    vary: [Accept]
    prefetch: true
  - match: "/**/{npm/registry,packages/npm}/*"
    user-agent: [Bun/, got (]
    repository: true
    ttl: 1m
    vary: [Accept]
    prefetch: true
  - match: "/**"
    user-agent: [Bun/]
    ttl: 1m
    vary: [Accept]

  # Other places where registries have their listings. Something else may lie there, so it is given
  # no lifetime, stands in only where the origin allows a stale copy, and is never asked for unbidden.
  - match: "/*"
    user-agent: [got (]
    repository: true
    max-ttl: 1m
    prefetch: false
  - match: "/**/*npm*/*"
    user-agent: [got (]
    repository: true
    max-ttl: 1m
    prefetch: false
  - match: "/**/{npm,repository}/*/*"
    user-agent: [got (]
    repository: true
    max-ttl: 1m
    prefetch: false
