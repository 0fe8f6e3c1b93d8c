/** PyPI, served from wheels that pip downloaded. pip keeps no index pages, so they are made here. */
import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { temporaryDirectory } from "../../../lib/script.js";
import { attempt } from "../commands.js";
import { digest, filesUnder, write } from "../store.js";

/** @typedef {import("../types.js").Store} Store */

const FILES_HOST = "files.pythonhosted.org";
const JSON_PAGE = "application/vnd.pypi.simple.v1+json";
const PRINT_METADATA = `import re, sys, zipfile
wheel = zipfile.ZipFile(sys.argv[1])
[name] = [n for n in wheel.namelist() if re.fullmatch("[^/]+[.]dist-info/METADATA", n)]
sys.stdout.buffer.write(wheel.read(name))`;

export const PIP_DOWNLOAD = ["python3", "-m", "pip", "download", "--only-binary=:all:"];

/** @param {string} name */
function normalize(name) {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

/** @param {URL} url */
function projectOf(url) {
  return /^\/simple\/([a-z0-9][a-z0-9-]*)\/$/.exec(url.pathname)?.[1];
}

/**
 * @param {Store} store
 * @param {string} directory with wheels to file
 */
export function importWheels(store, directory) {
  for (const filename of filesUnder(directory).filter((name) => name.endsWith(".whl"))) {
    const file = store.path("pypi", normalize(filename.split("-")[0]), filename);
    const wheel = readFileSync(`${directory}/${filename}`);
    const metadata = execFileSync("python3", ["-c", PRINT_METADATA, `${directory}/${filename}`]);
    const sha256 = digest("sha256", wheel);
    const hashes = { sha256: digest("sha256", metadata) };
    const entry = {
      filename,
      url: `https://${FILES_HOST}/packages/${sha256.replace(/(..)(..)/, "$1/$2/")}/${filename}`,
      hashes: { sha256 },
      "requires-python": /^Requires-Python: *(.*)/m.exec(metadata.toString())?.[1] ?? null,
      "core-metadata": hashes,
      "data-dist-info-metadata": hashes,
      size: wheel.length,
      yanked: false,
    };
    write(file, wheel);
    write(`${file}.metadata`, metadata);
    write(`${file}.json`, JSON.stringify(entry));
  }
}

/** @param {any} entry */
function anchor({ url, hashes, filename, "core-metadata": metadata, "requires-python": python }) {
  const escaped = python?.replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const attributes = [
    `href="${url}#sha256=${hashes.sha256}"`,
    ...(python ? [`data-requires-python="${escaped}"`] : []),
    `data-dist-info-metadata="sha256=${metadata.sha256}"`,
    `data-core-metadata="sha256=${metadata.sha256}"`,
  ];
  return `<a ${attributes.join(" ")}>${filename}</a><br />`;
}

/**
 * @param {Store} store
 * @param {string} name
 * @param {import("node:http").IncomingHttpHeaders} request
 */
function indexPage(store, name, request) {
  const files = filesUnder(store.path("pypi", name))
    .filter((file) => file.endsWith(".json"))
    .map((file) => JSON.parse(readFileSync(store.path("pypi", name, file), "utf8")));
  if (files.length === 0) return undefined;
  const versions = [...new Set(files.map(({ filename }) => filename.split("-")[1]))];
  const asJson = request.accept?.includes(JSON_PAGE);
  const page = asJson
    ? JSON.stringify({ files, meta: { "api-version": "1.1" }, name, versions })
    : `<!DOCTYPE html>\n<html><body>\n${files.map(anchor).join("\n")}\n</body></html>`;
  const headers = {
    "content-type": asJson ? JSON_PAGE : "text/html",
    "cache-control": "max-age=600, public",
    etag: `"${digest("md5", page)}"`,
    vary: "Accept, Accept-Encoding",
  };
  if (!request["accept-encoding"]?.includes("gzip")) return { body: Buffer.from(page), headers };
  return { body: gzipSync(page), headers: { ...headers, "content-encoding": "gzip" } };
}

/** @type {import("../types.js").Registry} */
export const pypi = {
  hosts: ["pypi.org", FILES_HOST],

  answer(store, url, request) {
    if (url.hostname !== FILES_HOST) {
      const name = projectOf(url);
      return name ? indexPage(store, name, request) : undefined;
    }
    const [, filename, name] =
      /^\/packages\/\w\w\/\w\w\/\w+\/(([\w.]+)-[^/]+\.whl(\.metadata)?)$/.exec(url.pathname) ?? [];
    if (!name || !store.holds("pypi", normalize(name), filename)) return undefined;
    const file = store.path("pypi", normalize(name), filename);
    const headers = {
      "content-type": "application/octet-stream",
      "cache-control": "max-age=365000000, immutable, public",
      etag: `"${digest("md5", filename)}"`,
      "last-modified": statSync(file).mtime.toUTCString(),
    };
    return { body: readFileSync(file), headers };
  },

  declared(store, urls) {
    const names = new Set(
      filesUnder(store.path("pypi"))
        .filter((path) => path.endsWith(".metadata"))
        .flatMap((path) => {
          const metadata = readFileSync(store.path("pypi", path), "utf8");
          return [...metadata.matchAll(/^Requires-Dist: *([\w.-]+)/gm)];
        })
        .map(([, name]) => normalize(name)),
    );
    return urls.filter((url) => names.has(projectOf(url) ?? ""));
  },

  async fill(store, urls) {
    const cwd = temporaryDirectory("wheels");
    const log = store.path("download.log");
    for (const name of urls.flatMap((url) => projectOf(url) ?? []))
      await attempt([...PIP_DOWNLOAD, "--no-deps", name], { cwd, log });
    importWheels(store, cwd);
  },
};
