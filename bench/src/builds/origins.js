/** The registries under their own names, over HTTPS and across the link. */
import https from "node:https";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Link } from "../../lib/link.js";
import { listen } from "../../lib/network.js";
import { progress } from "../../lib/report.js";
import { temporaryDirectory } from "../../lib/script.js";
import { selfSigned } from "../../lib/static-origin.js";
import { central } from "./registries/maven.js";
import { npmRegistry } from "./registries/npm.js";
import { pypi } from "./registries/pypi.js";

const REGISTRIES = [central, npmRegistry, pypi];
const QUIET_MS = 1000;

export const HOSTS = REGISTRIES.flatMap((registry) => registry.hosts);

/**
 * @typedef {object} Request
 * @property {number} time of its arrival, in milliseconds since 1970
 * @property {string} method
 * @property {string} url
 * @property {boolean} prefetch
 * @property {number} status
 * @property {number} bytes of the body
 * @property {boolean} lacked whether the real service may have had a better answer
 */

/**
 * @param {import("./types.js").Store} store
 * @param {import("../../lib/link.js").Shape} shape
 */
export async function startOrigins(store, shape) {
  const absent = store.urls("absent");
  const names = HOSTS.map((host) => `DNS:${host}`);
  const { certificate, key } = selfSigned(temporaryDirectory("origins"), names);
  /** @type {Request[]} */
  const requests = [];
  const options = { cert: readFileSync(certificate), key: readFileSync(key), keepAliveTimeout: 0 };
  const server = https.createServer(options, (request, response) => {
    const time = Date.now();
    const { method = "", headers } = request;
    const url = new URL(`https://${headers.host}${request.url}`);
    const registry = REGISTRIES.find(({ hosts }) => hosts.includes(url.hostname));
    const answer = registry?.answer(store, url, headers);
    const status = !answer ? 404 : isUnchanged(headers, answer.headers) ? 304 : 200;
    const body = answer?.body ?? Buffer.from("Not found\n");
    const length = status === 304 ? {} : { "content-length": body.length };
    response.writeHead(status, { ...answer?.headers, ...length }).end(body);
    requests.push({
      time,
      method,
      url: url.href,
      prefetch: String(headers["sec-purpose"]).includes("prefetch"),
      status,
      bytes: status === 304 || method === "HEAD" ? 0 : body.length,
      lacked: answer ? answer.filler === true : !absent.has(url.href),
    });
  });
  const relay = await new Link(shape).relayTo(await listen(server), 443);

  return {
    certificate,
    requests,

    /** @returns a function that waits for the link to fall quiet, since late guesses count too */
    startTally() {
      const first = requests.length;
      const traffic = relay.startTally();
      return async () => {
        for (let before = -1; before !== traffic.bytes; await sleep(QUIET_MS))
          before = traffic.bytes;
        return { ...traffic, requests: requests.slice(first) };
      };
    },
  };
}

/**
 * @param {import("node:http").IncomingHttpHeaders} request
 * @param {Record<string, string>} response
 */
function isUnchanged(request, response) {
  const { "if-none-match": tags, "if-modified-since": since = "" } = request;
  if (tags) return tags.includes(response.etag?.replace("W/", ""));
  return Date.parse(since) >= Date.parse(response["last-modified"]);
}

/**
 * Downloads what earlier runs asked for in vain, so that a wrong guess costs what it really would.
 * The real services are asked only for packages that a stored document declares.
 *
 * @param {import("./types.js").Store} store
 */
export async function fillGaps(store) {
  const absent = store.urls("absent");
  const lacked = [...store.urls("lacked")].filter((url) => !absent.has(url));
  for (const registry of REGISTRIES) {
    const isLacking = (/** @type {URL} */ url) => {
      const answer = registry.answer(store, url, {});
      return !answer || answer.filler;
    };
    const own = lacked
      .map((url) => new URL(url))
      .filter((url) => registry.hosts.includes(url.host));
    const lacking = own.filter(isLacking);
    const wanted = lacking.length > 0 ? registry.declared(store, lacking) : [];
    if (wanted.length === 0) continue;
    progress(`Downloading ${wanted.length} of ${lacking.length} that ${registry.hosts[0]} lacked`);
    await registry.fill(store, wanted);
    const missing = wanted.filter(isLacking).map((url) => url.href);
    progress(`${missing.length} of them could not be had, and count as true 404s from now on`);
    store.note("absent", missing);
  }
}
