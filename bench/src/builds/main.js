#!/usr/bin/env node
import { cpSync, existsSync, readFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { build } from "../../lib/proxies/forefetch.js";
import { progress } from "../../lib/report.js";
import {
  limitRunTime,
  messageOf,
  runScript,
  temporaryDirectory,
  UsageError,
} from "../../lib/script.js";
import { drawChart } from "./chart.js";
import { gradle } from "./clients/gradle.js";
import { MAVEN_CLIENTS } from "./clients/maven.js";
import { NPM_CLIENTS } from "./clients/npm.js";
import { OTHER_NODE_CLIENTS } from "./clients/other-node.js";
import { pip } from "./clients/pip.js";
import { fillGaps, HOSTS, startOrigins } from "./origins.js";
import { PROJECTS } from "./projects.js";
import { report } from "./results.js";
import { COLUMNS, measureRow } from "./row.js";
import { handedOver, rerunInSandbox } from "./sandbox.js";
import { Store, write } from "./store.js";

/**
 * @typedef {import("../../lib/script.js").Arguments} Arguments
 * @typedef {import("./results.js").Results} Results
 * @typedef {{client: import("./types.js").Client, project: import("./types.js").Project}} Pair
 */

const LINK = { roundTripMs: 80, bitsPerSecond: 200e6 };
const CLIENTS = [...MAVEN_CLIENTS, gradle, ...NPM_CLIENTS, ...OTHER_NODE_CLIENTS, pip];
const PACKAGES =
  process.env.BENCH_PACKAGES ?? fileURLToPath(new URL("../../target/packages", import.meta.url));

const names = (/** @type {{name: string}[]} */ things) => things.map(({ name }) => name);

runScript(
  {
    name: "builds",
    about: `Runs real package managers with empty caches against stand-ins for their registries, over HTTPS and
a link with an 80 ms round trip and 200 Mbit/s. bench/README.md has the method.

Columns: direct (no proxy), off (an empty proxy that does not prefetch), empty, warm (at once again)
and expired (a minute later). Without direct, the last direct build is the measure.
Clients: ${names(CLIENTS).join(", ")}.
Projects:
${PROJECTS.map((p) => `  ${p.name.padEnd(14)}${p.heldOut ? "held out: " : ""}${p.about}`).join("\n")}`,
    options: {
      clients: {
        value: "NAMES",
        default: names(CLIENTS.filter((client) => client.speedUp)).join(","),
        help: "which to run",
      },
      projects: { value: "NAMES", help: "which to build (default: all that are not held out)" },
      "held-out": { help: "build the held-out projects too, and report them apart" },
      columns: { value: "NAMES", default: COLUMNS.join(","), help: "what to measure" },
      idle: { value: "SECONDS", default: "5", help: "from a proxy's start to its first build" },
      packages: { value: "DIR", default: PACKAGES, help: "for downloads; also BENCH_PACKAGES" },
      fill: { help: "first download what the origins lacked in earlier runs" },
      "download-only": { help: "measure nothing" },
      diagnose: { value: "DIR", help: "list each build's requests, misses and unused prefetches" },
      json: { value: "FILE", help: "save the results" },
      from: {
        value: "FILES",
        help: "measure nothing, and report saved results; of a row, the last",
      },
      chart: { value: "FILE", help: "draw the results as SVG" },
    },
  },
  async (args) => {
    const pairs = choosePairs(args);
    if (args.has("from")) return present(args, load(args.text("from").split(","), pairs));
    const columns = args.choices("columns", COLUMNS);
    const idleMs = args.number("idle") * 1000;
    const store = new Store(args.text("packages"));
    if (!handedOver) {
      const versions = await download(store, pairs);
      if (args.has("fill")) await fillGaps(store);
      if (args.has("download-only")) return true;
      if (columns.some((column) => column !== "direct")) build();
      return rerunInSandbox(HOSTS, JSON.stringify(versions));
    }

    limitRunTime(15 * pairs.length);
    const origins = await startOrigins(store, LINK);
    const setting = { store, origins, columns, idleMs, diagnoses: args.text("diagnose") };
    /** @type {Results} */
    const results = {
      version: 1,
      link: LINK,
      machine: `${availableParallelism()} cores of ${cpus()[0].model}`,
      clients: JSON.parse(handedOver),
      rows: [],
    };
    for (const { client, project } of pairs) {
      results.rows.push(await measureRow(setting, client, project));
      save(args, results); // A later row may fail.
    }
    return present(args, results);
  },
);

/**
 * @param {Arguments} args
 * @param {Results} results
 */
function save(args, results) {
  if (args.has("json")) write(args.text("json"), `${JSON.stringify(results, null, 2)}\n`);
}

/**
 * @param {Arguments} args
 * @param {Results} results
 */
function present(args, results) {
  save(args, results);
  if (args.has("chart")) write(args.text("chart"), drawChart(results));
  return report(results, CLIENTS);
}

/**
 * @param {string[]} files
 * @param {Pair[]} pairs whose rows are wanted
 * @returns {Results}
 */
function load(files, pairs) {
  const saved = files.map((file) => {
    try {
      /** @type {Results} */
      const results = JSON.parse(readFileSync(file, "utf8"));
      if (results.version === 1 && Array.isArray(results.rows)) return results;
    } catch (error) {
      throw new UsageError(`${file} cannot be read: ${messageOf(error)}`);
    }
    throw new UsageError(`${file} was not written by this version's --json`);
  });
  const all = saved.flatMap((results) => results.rows);
  const rows = pairs.flatMap(
    ({ client, project }) =>
      all.findLast((row) => row.client === client.name && row.project === project.name) ?? [],
  );
  if (rows.length === 0) throw new UsageError("No saved row is of those clients and projects");
  const clients = Object.assign({}, ...saved.map((results) => results.clients));
  return { ...saved[0], clients, rows };
}

/** @param {Arguments} args */
function choosePairs(args) {
  const allowed = PROJECTS.filter((project) => args.has("held-out") || !project.heldOut);
  const chosen = args.has("projects") ? args.choices("projects", names(allowed)) : names(allowed);
  const clients = args.choices("clients", names(CLIENTS));
  const pairs = CLIENTS.filter(({ name }) => clients.includes(name)).flatMap((client) =>
    allowed
      .filter(({ name, family }) => family === client.family && chosen.includes(name))
      .filter((project) => client.canBuild?.(project) ?? true)
      .map((project) => ({ client, project })),
  );
  if (pairs.length === 0)
    throw new UsageError("None of those clients builds one of those projects");
  return pairs;
}

/**
 * Has each client build each project once, against the real registries.
 *
 * @param {Store} store
 * @param {Pair[]} pairs
 * @returns the clients' versions
 */
async function download(store, pairs) {
  /** @type {Record<string, string>} */
  const versions = {};
  for (const { client, project } of pairs) {
    versions[client.name] ??= await client.install(store);
    const marker = store.path(
      "downloaded",
      `${client.name}-${versions[client.name]}-${project.name}`,
    );
    if (existsSync(marker)) continue;
    progress(`Downloading ${project.name} with ${client.name}`);
    const original = store.path("projects", project.name);
    const copy = temporaryDirectory("download");
    if (existsSync(original)) {
      cpSync(original, copy, { recursive: true });
    } else {
      await project.create(copy, store);
      cpSync(copy, original, { recursive: true });
    }
    await client.download(store, project, copy);
    write(marker, "");
  }
  return versions;
}
