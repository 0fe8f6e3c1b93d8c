/** The directory of downloaded packages, which outlives a run and may be shared by several. */
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "./commands.js";
import { ScriptError } from "../../lib/script.js";

const LAYOUT = "v1";
const INSTALLER = fileURLToPath(new URL("../../../integration-tests/install.sh", import.meta.url));

/**
 * @param {string} algorithm
 * @param {Buffer | string} content
 */
export function digest(algorithm, content) {
  return createHash(algorithm).update(content).digest("hex");
}

/**
 * @param {string} directory
 * @returns {string[]} relative paths, without following links
 */
export function filesUnder(directory) {
  if (!fs.existsSync(directory)) return [];
  return fs
    .readdirSync(directory, { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory()
        ? filesUnder(join(directory, entry.name)).map((path) => `${entry.name}/${path}`)
        : [entry.name],
    );
}

/**
 * Writes a file that no reader sees in part.
 *
 * @param {string} file
 * @param {Buffer | string} content
 */
export function write(file, content) {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.${process.pid}.part`, content);
  fs.renameSync(`${file}.${process.pid}.part`, file);
}

export class Store {
  #root;

  /** @param {string} directory */
  constructor(directory) {
    this.#root = resolve(directory, LAYOUT);
    fs.mkdirSync(this.#root, { recursive: true });
  }

  /** @param {string[]} parts */
  path(...parts) {
    return join(this.#root, ...parts);
  }

  /** @param {string[]} parts */
  holds(...parts) {
    return fs.statSync(this.path(...parts), { throwIfNoEntry: false })?.isFile() ?? false;
  }

  /**
   * Runs an ordinary client with the user's own configuration.
   *
   * @param {string[]} line
   * @param {string} cwd
   */
  download(line, cwd) {
    return run(line, { cwd, log: this.path("download.log") });
  }

  /**
   * Installs a client as the integration tests do.
   *
   * @param {string} name
   * @param {string[]} recipe the further arguments of `install_client`
   */
  async install(name, ...recipe) {
    const script = 'source "$1"; clients=$PWD/clients; install_client "${@:2}"';
    await this.download(["bash", "-c", script, "bash", INSTALLER, name, ...recipe], this.#root);
    if (!fs.existsSync(this.path("clients", name)))
      throw new ScriptError(`${name} could not be installed; see ${this.path("download.log")}`);
  }

  /**
   * @param {"lacked" | "absent"} list URLs that the origins lacked, or that the real ones lack too
   * @returns {Set<string>}
   */
  urls(list) {
    const text = this.holds(list) ? fs.readFileSync(this.path(list), "utf8") : "";
    return new Set(text.split("\n").filter(Boolean));
  }

  /**
   * @param {"lacked" | "absent"} list
   * @param {string[]} urls
   */
  note(list, urls) {
    const known = this.urls(list);
    const added = [...new Set(urls)].filter((url) => !known.has(url));
    fs.appendFileSync(this.path(list), added.map((url) => `${url}\n`).join(""));
  }
}
