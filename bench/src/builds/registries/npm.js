/** The npm registry, served from what npm has put into a cache of its own. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { KiB } from "../../../lib/units.js";
import { attempt } from "../commands.js";
import { digest, filesUnder, write } from "../store.js";

/** @typedef {import("../types.js").Store} Store */

export const PUBLIC_URL = "https://registry.npmjs.org/";
const ABBREVIATED = "application/vnd.npm.install-v1+json";
const PATH = /^((?:@[\w.-]+\/)?\w[\w.-]*)(?:\/-\/([\w.+-]+\.tgz))?$/;
const DEPENDENCIES = ["dependencies", "optionalDependencies", "peerDependencies"];
const INSTALL_FIELDS = [
  ...DEPENDENCIES,
  ...["name", "version", "deprecated", "devDependencies", "bundleDependencies", "bin", "dist"],
  ...["peerDependenciesMeta", "acceptDependencies", "directories", "engines", "funding", "cpu"],
  ...["os", "_hasShrinkwrap"],
];
const COMPRESSION_OF_TARBALLS = 4;
const UNKNOWN_TARBALL_BYTES = 256 * KiB;

/** @param {Store} store @returns {string[]} with which npm asks only for what it has not seen */
export function frozenCache(store) {
  return ["--cache", store.path("npm-cache"), "--prefer-offline", "--no-update-notifier"];
}

/** @param {string} text with URLs of the user's registry, which may be a mirror */
export function withPublicUrls(text) {
  return text.replaceAll(usersRegistry(), PUBLIC_URL);
}

let configuredRegistry = "";

function usersRegistry() {
  configuredRegistry ||= execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" });
  return configuredRegistry.trim().replace(/\/?$/, "/");
}

/** @param {string} path of a URL, after the registry's own */
function parse(path) {
  const [, name, tarball] = PATH.exec(path.replace(/%2f/gi, "/").replace("%40", "@")) ?? [];
  return { name, tarball };
}

/** @param {any} listing */
function abbreviate({ name, versions = {}, time, "dist-tags": tags }) {
  const short = Object.entries(versions).map(([version, manifest]) => {
    const kept = Object.entries(manifest).filter(([field]) => INSTALL_FIELDS.includes(field));
    const { preinstall, install, postinstall } = manifest.scripts ?? {};
    if (preinstall || install || postinstall) kept.push(["hasInstallScript", true]);
    return [version, Object.fromEntries(kept)];
  });
  return { name, "dist-tags": tags, versions: Object.fromEntries(short), modified: time?.modified };
}

/** @param {Store} store in which to file what is new in npm's cache */
export function importCache(store) {
  const cache = store.path("npm-cache", "_cacache");
  const entries = filesUnder(`${cache}/index-v5`)
    .flatMap((path) => readFileSync(`${cache}/index-v5/${path}`, "utf8").split("\n"))
    .filter(Boolean)
    .map((line) => JSON.parse(line.slice(line.indexOf("\t"))));
  for (const { integrity, metadata } of entries) {
    if (!integrity || !metadata?.url?.startsWith(usersRegistry())) continue;
    const { name, tarball } = parse(metadata.url.slice(usersRegistry().length));
    if (!name || store.holds("npm", name, tarball ?? "full.gz")) continue;
    if (metadata.reqHeaders.accept?.includes(ABBREVIATED)) continue;
    const [algorithm, base64] = integrity.split(" ")[0].split("-");
    const hex = Buffer.from(base64, "base64")
      .toString("hex")
      .replace(/(..)(..)/, "$1/$2/");
    const content = readFileSync(`${cache}/content-v2/${algorithm}/${hex}`);
    if (tarball) {
      write(store.path("npm", name, tarball), content);
    } else {
      const full = withPublicUrls(content.toString());
      const short = JSON.stringify(abbreviate(JSON.parse(full)));
      write(store.path("npm", name, "abbreviated.gz"), gzipSync(short));
      write(store.path("npm", name, "full.gz"), gzipSync(full));
    }
  }
}

/**
 * @param {Store} store
 * @param {string} name
 * @returns {any[]}
 */
function manifestsOf(store, name) {
  if (!store.holds("npm", name, "abbreviated.gz")) return [];
  const listing = gunzipSync(readFileSync(store.path("npm", name, "abbreviated.gz")));
  return Object.values(JSON.parse(listing.toString()).versions);
}

/**
 * @param {Store} store
 * @param {string} name
 * @param {string} tarball
 */
function manifestOf(store, name, tarball) {
  return manifestsOf(store, name).find(({ dist }) => dist.tarball.endsWith(`/${tarball}`));
}

/**
 * Stands in for a listed tarball that was not downloaded, so that asking for it has its price.
 *
 * @param {Store} store
 * @param {string} name
 * @param {string} tarball
 */
function filler(store, name, tarball) {
  const manifest = manifestOf(store, name, tarball);
  if (!manifest) return undefined;
  const other = filesUnder(store.path("npm", name)).find((file) => file.endsWith(".tgz"));
  const bytes =
    Math.ceil(manifest.dist.unpackedSize / COMPRESSION_OF_TARBALLS) ||
    (other ? statSync(store.path("npm", name, other)).size : UNKNOWN_TARBALL_BYTES);
  return randomBytes(bytes);
}

/**
 * One failure ends the command, so the list is halved until that one is alone.
 *
 * @param {Store} store
 * @param {string[]} specs
 */
async function addToCache(store, specs) {
  const line = ["npm", "cache", "add", ...specs, ...frozenCache(store)];
  if ((await attempt(line, { cwd: store.path(), log: store.log })) || specs.length === 1) return;
  await addToCache(store, specs.slice(0, specs.length >> 1));
  await addToCache(store, specs.slice(specs.length >> 1));
}

/** @param {string} file */
function validators(file) {
  const { mtime, size } = statSync(file);
  return { etag: `"${digest("md5", `${file} ${size}`)}"`, "last-modified": mtime.toUTCString() };
}

/** @type {import("../types.js").Registry} */
export const npmRegistry = {
  hosts: ["registry.npmjs.org", "registry.yarnpkg.com"],

  answer(store, { pathname }, request) {
    const { name, tarball } = parse(pathname.slice(1));
    if (!name) return undefined;
    if (tarball) {
      const file = store.path("npm", name, tarball);
      const headers = {
        "content-type": "application/octet-stream",
        "cache-control": "public, immutable, max-age=31557600",
      };
      if (store.holds("npm", name, tarball))
        return { body: readFileSync(file), headers: { ...headers, ...validators(file) } };
      const body = filler(store, name, tarball);
      return body && { body, headers, filler: true };
    }
    if (!store.holds("npm", name, "full.gz")) return undefined;
    const short = request.accept?.includes(ABBREVIATED);
    const file = store.path("npm", name, short ? "abbreviated.gz" : "full.gz");
    const headers = {
      ...validators(file),
      "content-type": short ? ABBREVIATED : "application/json",
      "cache-control": "public, max-age=300",
      vary: "accept-encoding, accept",
    };
    const body = readFileSync(file);
    if (!request["accept-encoding"]?.includes("gzip")) return { body: gunzipSync(body), headers };
    return { body, headers: { ...headers, etag: `W/${headers.etag}`, "content-encoding": "gzip" } };
  },

  declared(store, urls) {
    const names = new Set();
    for (const path of filesUnder(store.path("npm")).filter((path) => path.endsWith("/full.gz")))
      for (const manifest of manifestsOf(store, dirname(path)))
        for (const field of DEPENDENCIES)
          Object.keys(manifest[field] ?? {}).forEach((name) => names.add(name));
    return urls.filter((url) => {
      const { name, tarball } = parse(url.pathname.slice(1));
      return tarball ? manifestOf(store, name, tarball) : names.has(name);
    });
  },

  async fill(store, urls) {
    const specs = urls.flatMap((url) => {
      const { name, tarball } = parse(url.pathname.slice(1));
      if (!tarball) return name ?? [];
      const manifest = manifestOf(store, name, tarball);
      return manifest ? `${name}@${manifest.version}` : [];
    });
    if (specs.length > 0) await addToCache(store, specs);
    importCache(store);
  },
};
