/** pnpm and Yarn, each without a lock file. They name what they want, and npm downloads it. */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { frozenCache, importCache, usersRegistry } from "../registries/npm.js";
import { install as npm } from "./npm.js";

/**
 * @param {{name: string, version: string, script: string, flags: string[]}} program
 * @param {{file: string, entry: RegExp}} lock whose entries give a name and a version
 * @returns {import("../types.js").Client}
 */
function nodeClient({ name, version, script, flags }, lock) {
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

    async download(store, _, copy) {
      await store.download([...install(store), "--registry", usersRegistry()], copy);
      const wanted = [...readFileSync(join(copy, lock.file), "utf8").matchAll(lock.entry)]
        .filter(
          ([, name, version]) => !store.holds("npm", name, `${basename(name)}-${version}.tgz`),
        )
        .map(([, name, version]) => `${name}@${version}`);
      if (wanted.length === 0) return;
      await store.download(["npm", "cache", "add", ...wanted, ...frozenCache(store)], copy);
      importCache(store);
    },

    setUp: (place) => ({ line: install(place.store), env: npm.setUp(place).env }),
  };
}

export const OTHER_NODE_CLIENTS = [
  nodeClient(
    {
      name: "pnpm",
      version: "10.34.10",
      script: "bin/pnpm.cjs",
      flags: ["--config.update-notifier=false"],
    },
    { file: "pnpm-lock.yaml", entry: /^ {2}'?(@?[^@\s']+)@([\w.+-]+)'?:\n {4}resolution:/gm },
  ),
  nodeClient(
    {
      name: "yarn",
      version: "1.22.22",
      script: "bin/yarn.js",
      flags: ["--ignore-engines", "--non-interactive"],
    },
    {
      file: "yarn.lock",
      entry: /^ {2}resolved ".*?\/((?:@[^/]+\/)?[^/]+)\/-\/.*?-(\d+\.\d+\.\d+[\w.+-]*)\.tgz/gm,
    },
  ),
];
