import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { LOOPBACK } from "../../../lib/network.js";
import { write } from "../store.js";

const PASSWORD = "changeit";

/** @param {import("../types.js").Place} place */
export function javaOptions({ home, authority }) {
  const file = join(home, "trust.p12");
  const keytool = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin/keytool") : "keytool";
  const keystore = ["-keystore", file, "-storepass", PASSWORD];
  execFileSync(keytool, ["-importcert", "-noprompt", "-file", authority, ...keystore], {
    stdio: "pipe",
  });
  return [
    `-Duser.home=${home}`,
    `-Djavax.net.ssl.trustStore=${file}`,
    `-Djavax.net.ssl.trustStorePassword=${PASSWORD}`,
  ];
}

/**
 * @param {string} series
 * @param {string} version
 * @returns {import("../types.js").Client}
 */
function maven(series, version) {
  const name = `maven-${series}`;
  const test = (/** @type {import("../types.js").Store} */ store) => [
    store.path("clients", name, "bin/mvn"),
    ...["--batch-mode", "test"],
  ];
  return {
    name,
    family: "maven",
    speedUp: 3,
    resolved: /^\.m2\/repository\/.*(?<!\.repositories|\.lastUpdated|resolver-status\.properties)$/,

    async install(store) {
      await store.install(name, version, "maven_distribution");
      return version;
    },

    download(store, _, copy) {
      return store.download([...test(store), `-Dmaven.repo.local=${store.path("maven")}`], copy);
    },

    setUp(place) {
      const address = `<host>${LOOPBACK}</host><port>${place.proxyPort}</port>`;
      const proxies = `<proxies><proxy><protocol>https</protocol>${address}</proxy></proxies>`;
      if (place.proxyPort)
        write(join(place.home, ".m2/settings.xml"), `<settings>${proxies}</settings>`);
      return {
        line: [...test(place.store), "--strict-checksums"],
        env: { MAVEN_SKIP_RC: "true", MAVEN_OPTS: javaOptions(place).join(" ") },
      };
    },
  };
}

export const MAVEN_CLIENTS = [maven("3.8", "3.8.9"), maven("3.9", "3.9.16")];
