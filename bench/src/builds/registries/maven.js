/** Maven Central, served from a local repository that Maven filled. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { temporaryDirectory } from "../../../lib/script.js";
import { digest, filesUnder, write } from "../store.js";

const CHECKSUM = /\.(sha1|md5)$/;
const ARTIFACT = /^\/maven2\/([\w./-]+)\/([\w.-]+)\/([\w.+-]+)\/\2-\3(?:-([\w-]+))?\.([\w.]+)$/;
const DEPENDENCY_PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1";

/** @type {Map<string, {sha1: string, md5: string}>} */
const checksums = new Map();

/**
 * @param {import("../types.js").Store} store
 * @param {string} path
 */
function locate(store, path) {
  const file = store.path("maven", path);
  if (basename(file) !== "maven-metadata.xml") return store.holds("maven", path) ? file : undefined;
  // A local repository has it under the name of the repository that it came from.
  const names = existsSync(dirname(file)) ? readdirSync(dirname(file)) : [];
  const name = names.find((name) => /^maven-metadata-.*\.xml$/.test(name));
  return name && join(dirname(file), name);
}

/** @param {string} file */
function checksumsOf(file) {
  let known = checksums.get(file);
  if (!known) {
    const content = readFileSync(file);
    checksums.set(file, (known = { sha1: digest("sha1", content), md5: digest("md5", content) }));
  }
  return known;
}

/** @param {URL} url of an artifact or its checksum */
function coordinatesOf(url) {
  const match = ARTIFACT.exec(url.pathname.replace(CHECKSUM, ""));
  if (!match) return undefined;
  const [, group, artifact, version, classifier, type] = match;
  return [group.replaceAll("/", "."), artifact, version, type, ...(classifier ? [classifier] : [])];
}

/**
 * Downloads single files, without their dependencies, and passes over those that do not exist.
 *
 * @param {import("../types.js").Store} store
 * @param {string[]} artifacts each as group:artifact:version:type[:classifier]
 */
export async function downloadArtifacts(store, artifacts) {
  const directory = temporaryDirectory("artifacts");
  const pom = (/** @type {string} */ name, /** @type {string} */ rest) =>
    `<project><modelVersion>4.0.0</modelVersion><groupId>bench</groupId><version>1</version>
     <artifactId>${name}</artifactId><packaging>pom</packaging>${rest}</project>`;
  // A module for each, since a failure ends a module.
  const modules = artifacts.map((artifact, i) => {
    const properties = `<properties><artifact>${artifact}</artifact></properties>`;
    write(join(directory, `m${i}/pom.xml`), pom(`m${i}`, properties));
    return `<module>m${i}</module>`;
  });
  write(join(directory, "pom.xml"), pom("all", `<modules>${modules.join("")}</modules>`));
  const repository = `-Dmaven.repo.local=${store.path("maven")}`;
  const goal = `${DEPENDENCY_PLUGIN}:copy`;
  await store.download(["mvn", "-B", "--fail-never", repository, goal], directory);
}

/** @type {import("../types.js").Registry} */
export const central = {
  hosts: ["repo.maven.apache.org", "repo1.maven.org"],

  answer(store, { pathname }) {
    if (!pathname.startsWith("/maven2/")) return undefined;
    const file = locate(store, pathname.slice("/maven2/".length).replace(CHECKSUM, ""));
    if (!file) return undefined;
    const sums = checksumsOf(file);
    const modified = { "last-modified": statSync(file).mtime.toUTCString() };
    const algorithm = /** @type {"sha1" | "md5" | undefined} */ (CHECKSUM.exec(pathname)?.[1]);
    if (algorithm) {
      const etag = `"${digest("md5", sums[algorithm])}"`;
      const headers = { ...modified, etag, "content-type": "text/plain" };
      return { body: Buffer.from(sums[algorithm]), headers };
    }
    const headers = {
      ...modified,
      etag: `"${sums.md5}"`,
      "content-type": file.endsWith(".jar") ? "application/java-archive" : "text/xml",
      "x-checksum-md5": sums.md5,
      "x-checksum-sha1": sums.sha1,
    };
    return { body: readFileSync(file), headers };
  },

  declared(store, urls) {
    const names = new Set(
      filesUnder(store.path("maven"))
        .filter((path) => path.endsWith(".pom"))
        .flatMap((path) => {
          const pom = readFileSync(store.path("maven", path), "utf8");
          return [...pom.matchAll(/<artifactId>\s*([\w.-]+)/g)].map(([, name]) => name);
        }),
    );
    return urls.filter((url) => names.has(coordinatesOf(url)?.[1] ?? ""));
  },

  fill(store, urls) {
    const artifacts = urls.flatMap((url) => coordinatesOf(url)?.join(":") ?? []);
    return downloadArtifacts(store, [...new Set(artifacts)]);
  },
};
