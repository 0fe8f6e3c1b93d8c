/** Takes one client and one project through the columns. */
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LOOPBACK } from "../../lib/network.js";
import { startProxy } from "../../lib/proxies/index.js";
import { progress } from "../../lib/report.js";
import { temporaryDirectory } from "../../lib/script.js";
import { run } from "./commands.js";
import { diagnose } from "./diagnosis.js";
import { digest, filesUnder, write } from "./store.js";

export const COLUMNS = /** @type {const} */ (["direct", "off", "empty", "warm", "expired"]);
/** The presets' minute, and a margin for the rounding of ages. */
const EXPIRY_MS = 62_000;

/**
 * @typedef {(typeof COLUMNS)[number]} Column
 *
 * @typedef {object} Cell
 * @property {number} seconds
 * @property {number} requests that reached an origin
 * @property {number} prefetches among those
 * @property {number} notFound among those: answered with 404
 * @property {number} lacked among those: for something that was not downloaded
 * @property {number} bytes over the link, in both directions
 * @property {number} connections over the link
 * @property {number} files resolved
 * @property {string[]} [differing] files that are not as in direct, if that is known
 * @property {number} [missed] requests of the client that went to an origin
 * @property {number} [unused] prefetches that the client did not ask for
 * @property {number} [renewed] by the proxy, while it waited for the listings to expire
 * @property {boolean} [remembered] from an earlier run
 *
 * @typedef {object} Row
 * @property {string} client
 * @property {string} project
 * @property {boolean} heldOut
 * @property {Partial<Record<Column, Cell>>} cells
 *
 * @typedef {object} Setting
 * @property {import("./types.js").Store} store
 * @property {Awaited<ReturnType<typeof import("./origins.js").startOrigins>>} origins
 * @property {Column[]} columns
 * @property {number} idleMs from a proxy's being ready to its first request
 * @property {string} [diagnoses] the directory for them
 *
 * @typedef {{cell: Cell, files: Record<string, string>}} Build
 * @typedef {Awaited<ReturnType<typeof startForefetch>>} Proxy
 */

/**
 * @param {Setting} setting
 * @param {boolean} prefetches
 */
async function startForefetch({ origins, idleMs }, prefetches) {
  const defaults = { access: {}, upstream: {}, cache: {}, "access-log": {} };
  const settings = {
    ...defaults,
    presets: ["maven", "gradle", "npm", "pypi"],
    tls: { "intercept-presets": true, trust: [origins.certificate] },
    ...(!prefetches && { prefetch: { enabled: false } }),
  };
  const service = await startProxy("forefetch", { originPorts: [], settings });
  const authority = join(service.dataDirectory, "../authority.pem");
  write(authority, await (await fetch(`http://${LOOPBACK}:${service.adminPort}/ca.pem`)).text());
  await sleep(idleMs);
  return { service, authority, prefetches };
}

/** @param {Proxy} proxy */
async function discard({ service }) {
  await service.kill();
  fs.rmSync(service.dataDirectory, { recursive: true });
}

/**
 * @param {string} home
 * @param {RegExp} wanted
 */
function fingerprints(home, wanted) {
  const contentOf = (/** @type {string} */ file) =>
    fs.lstatSync(file).isSymbolicLink() ? fs.readlinkSync(file) : fs.readFileSync(file);
  const paths = filesUnder(home).filter((path) => wanted.test(path));
  return Object.fromEntries(paths.map((p) => [p, digest("sha1", contentOf(join(home, p)))]));
}

/**
 * @param {Setting} setting
 * @param {import("./types.js").Client} client
 * @param {import("./types.js").Project} project
 * @returns {Promise<Row>}
 */
export async function measureRow(setting, client, project) {
  const { store, origins, columns, diagnoses } = setting;
  const label = `${client.name}-${project.name}`;
  const directory = temporaryDirectory(label);
  /** @type {Map<Column, Build>} */
  const builds = new Map();

  /**
   * @param {Column} column
   * @param {Proxy} [proxy]
   */
  async function build(column, proxy) {
    const home = join(directory, "home");
    const cwd = join(home, "project");
    fs.cpSync(store.path("projects", project.name), cwd, { recursive: true });
    const authority = proxy?.authority ?? origins.certificate;
    const proxyPort = proxy?.service.port;
    const { line, env } = client.setUp({ store, project, home, authority, proxyPort });
    const { PATH, JAVA_HOME } = process.env;
    const https_proxy = proxy && `http://${LOOPBACK}:${proxyPort}`;
    const whole = { PATH, JAVA_HOME, HOME: home, LANG: "C.UTF-8", https_proxy, ...env };

    const endTally = origins.startTally();
    const startedAt = Date.now();
    await run(line, { cwd, env: whole, log: join(directory, `${column}.log`) });
    const endedAt = Date.now();
    const { bytes, connections, requests: all } = await endTally();
    // Any prefetch beside a build without prefetching is from the proxy that waits for its turn.
    const requests = all.filter((request) => proxy?.prefetches || !request.prefetch);
    const lacked = requests.filter((request) => request.lacked).map((request) => request.url);
    store.note("lacked", lacked);
    const files = fingerprints(home, client.resolved);
    fs.rmSync(home, { recursive: true });

    const { text, ...outcome } = diagnose(startedAt, requests, proxy?.service.logLines() ?? []);
    if (diagnoses) write(join(diagnoses, `${label}-${column}.txt`), text);
    /** @type {Cell} */
    const cell = {
      seconds: (endedAt - startedAt) / 1000,
      requests: requests.length,
      prefetches: requests.filter((request) => request.prefetch).length,
      notFound: requests.filter((request) => request.status === 404).length,
      lacked: lacked.length,
      bytes,
      connections,
      files: Object.keys(files).length,
      ...(proxy && outcome),
    };
    builds.set(column, { cell, files });
    progress(`${label} ${column}: ${cell.seconds.toFixed(1)} s, ${cell.requests} requests`);
    return cell;
  }

  const expires = columns.includes("expired") && client.readsListings;
  const warms = columns.includes("warm");
  const proxy =
    (columns.includes("empty") || warms || expires) && (await startForefetch(setting, true));
  if (proxy) await build("empty", proxy);
  if (proxy && warms) await build("warm", proxy);
  if (proxy && !expires) await discard(proxy);
  const idleSince = Date.now();

  // These two use the time that the listings take to expire.
  if (columns.includes("direct")) await build("direct");
  if (columns.includes("off")) {
    const plain = await startForefetch(setting, false);
    await build("off", plain);
    await discard(plain);
  }

  if (proxy && expires) {
    await sleep(Math.max(0, idleSince + EXPIRY_MS - Date.now()));
    const renewals = origins.requests.filter(({ time, prefetch }) => prefetch && time >= idleSince);
    (await build("expired", proxy)).renewed = new Set(renewals.map(({ url }) => url)).size;
    await discard(proxy);
  }

  rememberOrRecallDirect(store.path("direct", `${label}.json`), builds);
  const wanted = builds.get("direct")?.files;
  for (const { cell, files } of builds.values()) {
    if (!wanted) break;
    cell.differing = Object.keys({ ...wanted, ...files }).filter((p) => wanted[p] !== files[p]);
  }
  const cells = Object.fromEntries([...builds].map(([column, { cell }]) => [column, cell]));
  return { client: client.name, project: project.name, heldOut: project.heldOut ?? false, cells };
}

/**
 * @param {string} file
 * @param {Map<Column, Build>} builds
 */
function rememberOrRecallDirect(file, builds) {
  if (builds.has("direct")) {
    write(file, JSON.stringify(builds.get("direct")));
  } else if (fs.existsSync(file)) {
    const { cell, files } = JSON.parse(fs.readFileSync(file, "utf8"));
    builds.set("direct", { cell: { ...cell, remembered: true }, files });
  }
}
