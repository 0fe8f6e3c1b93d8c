/** pnpm and Yarn, each without a lock file. */
import { cpSync } from "node:fs";
import { startOrigin } from "../../../lib/network.js";
import { temporaryDirectory } from "../../../lib/script.js";
import { npmRegistry, PUBLIC_URL } from "../registries/npm.js";
import { install as npm } from "./npm.js";

/**
 * A registry on loopback that has npm download whatever the store lacks. The real one would offer
 * versions that are newer than the stored listings.
 *
 * @param {import("../types.js").Store} store
 * @returns {Promise<string>} its URL
 */
async function startRecorder(store) {
  /** @type {URL[]} */
  const waiting = [];
  let filled = Promise.resolve();
  const origin = await startOrigin(async (request, response) => {
    const url = new URL(request.url ?? "", PUBLIC_URL);
    const lookUp = () => npmRegistry.answer(store, url, { accept: request.headers.accept });
    let answer = lookUp();
    if (!answer || answer.filler) {
      waiting.push(url);
      await (filled = filled.then(async () => {
        const urls = waiting.splice(0);
        if (urls.length > 0) await npmRegistry.fill(store, urls);
      }));
      answer = lookUp();
    }
    if (!answer || answer.filler) response.writeHead(404).end();
    else if (url.pathname.endsWith(".tgz")) response.end(answer.body);
    else response.end(answer.body.toString().replaceAll(PUBLIC_URL, `${origin.url}/`));
  });
  return origin.url;
}

/**
 * @param {string} name
 * @param {string} version
 * @param {string} script
 * @param {string[]} flags
 * @returns {import("../types.js").Client}
 */
function nodeClient(name, version, script, flags) {
  const install = (/** @type {import("../types.js").Store} */ store) => [
    ...["node", store.path("clients", name, "node_modules", name, script)],
    ...["install", "--ignore-scripts", ...flags],
  ];
  return {
    name,
    family: "npm",
    readsListings: true,
    // These two of pnpm's files hold the time of installation.
    resolved: /^project\/.*(?<!\.modules\.yaml|\.pnpm-workspace-state-v1\.json)$/,

    async install(store) {
      await store.install(name, version, "from_npm", name);
      return version;
    },

    async download(store, project, copy) {
      if (!store.holds("locks", project.name, "package-lock.json")) {
        const another = temporaryDirectory("download");
        cpSync(copy, another, { recursive: true });
        await npm.download(store, project, another); // Most of it, and much sooner.
      }
      const home = temporaryDirectory("home");
      const emptyHome = ["env", `HOME=${home}`, `YARN_CACHE_FOLDER=${home}/yarn`];
      const registry = ["--registry", await startRecorder(store)];
      await store.download([...emptyHome, ...install(store), ...registry], copy);
    },

    setUp(place) {
      // Yarn reads the machine's settings, and as root it keeps its cache outside the home directory.
      const yarn = { YARN_CACHE_FOLDER: `${place.home}/yarn`, YARN_CAFILE: place.authority };
      return { line: install(place.store), env: { ...npm.setUp(place).env, ...yarn } };
    },
  };
}

export const OTHER_NODE_CLIENTS = [
  nodeClient("pnpm", "10.34.10", "bin/pnpm.cjs", ["--config.update-notifier=false"]),
  nodeClient("yarn", "1.22.22", "bin/yarn.js", ["--ignore-engines", "--non-interactive"]),
];
