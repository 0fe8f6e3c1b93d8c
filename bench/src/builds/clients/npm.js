import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { frozenCache, importCache, withPublicUrls } from "../registries/npm.js";
import { write } from "../store.js";

const FLAGS = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier"];
const LOCK = "package-lock.json";

/** @param {import("../types.js").Place} place */
function environment({ home, authority }) {
  return { NODE_EXTRA_CA_CERTS: authority, npm_config_globalconfig: join(home, "no-npmrc") };
}

/** @type {import("../types.js").Client} */
export const install = {
  name: "npm",
  family: "npm",
  speedUp: 2,
  readsListings: true,
  expiredOverWarm: 1.3,
  resolved: /^project\//,

  install: async () => execFileSync("npm", ["--version"], { encoding: "utf8" }).trim(),

  async download(store, project, copy) {
    const withUrls = "--omit-lockfile-registry-resolved=false";
    await store.download(["npm", "install", ...FLAGS, withUrls, ...frozenCache(store)], copy);
    importCache(store);
    const lock = withPublicUrls(readFileSync(join(copy, LOCK), "utf8"));
    write(store.path("locks", project.name, LOCK), lock);
  },

  setUp: (place) => ({ line: ["npm", "install", ...FLAGS], env: environment(place) }),
};

/** @type {import("../types.js").Client} */
const cleanInstall = {
  name: "npm-ci",
  family: "npm",
  speedUp: 1,
  resolved: install.resolved,
  install: install.install,
  download: install.download,

  setUp(place) {
    const { store, project, home } = place;
    copyFileSync(store.path("locks", project.name, LOCK), join(home, "project", LOCK));
    return { line: ["npm", "ci", ...FLAGS], env: environment(place) };
  },
};

export const NPM_CLIENTS = [install, cleanInstall];
