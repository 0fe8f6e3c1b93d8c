import { readFileSync } from "node:fs";
import { join } from "node:path";
import { LOOPBACK } from "../../../lib/network.js";
import { filesUnder, write } from "../store.js";
import { javaOptions } from "./maven.js";

const VERSION = "9.3.1";

/**
 * @param {import("../types.js").Store} store
 * @param {import("../types.js").Project} project
 * @param {string} directory in which to write its build script
 */
function prepareTest(store, project, directory) {
  write(join(directory, "settings.gradle"), "");
  write(join(directory, "build.gradle"), project.gradleScript ?? "");
  return [store.path("clients/gradle/bin/gradle"), "--no-daemon", "test"];
}

/** @type {import("../types.js").Client} */
export const gradle = {
  name: "gradle",
  family: "maven",
  canBuild: (project) => project.gradleScript !== undefined,
  resolved: /^\.gradle\/caches\/modules-2\/files-2\.1\//,

  async install(store) {
    await store.install("gradle", VERSION, "from_conda_forge", "gradle", "--no-deps");
    return VERSION;
  },

  async download(store, project, copy) {
    const home = join(copy, "gradle-home");
    await store.download([...prepareTest(store, project, copy), "-g", home], copy);
    const cache = join(home, "caches/modules-2/files-2.1");
    for (const path of filesUnder(cache)) {
      const [group, artifact, version, , file] = path.split("/");
      const place = ["maven", ...group.split("."), artifact, version, file];
      if (!store.holds(...place)) write(store.path(...place), readFileSync(join(cache, path)));
    }
  },

  setUp(place) {
    const { store, project, home, proxyPort } = place;
    const proxy = [`-Dhttps.proxyHost=${LOOPBACK}`, `-Dhttps.proxyPort=${proxyPort}`];
    return {
      line: prepareTest(store, project, join(home, "project")),
      env: { JAVA_TOOL_OPTIONS: [...javaOptions(place), ...(proxyPort ? proxy : [])].join(" ") },
    };
  },
};
