/** A network of the script's own, in which the registries' names mean loopback and nothing gets out. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { LOOPBACK } from "../../lib/network.js";
import { requireCommand } from "../../lib/packages.js";
import { atExit, temporaryDirectory } from "../../lib/script.js";

const MARK = "BENCH_BUILDS_SANDBOX";

/** What the script passed on to its second self, if this is the one in the sandbox. */
export const handedOver = process.env[MARK];

/**
 * Runs this script again, with the same arguments, in new user, network and mount namespaces.
 *
 * @param {string[]} hosts
 * @param {string} message becomes `handedOver`
 * @returns {Promise<boolean>} whether it succeeded
 */
export async function rerunInSandbox(hosts, message) {
  const file = join(temporaryDirectory("hosts"), "hosts");
  const names = ["localhost", hostname(), ...hosts];
  writeFileSync(file, names.map((name) => `${LOOPBACK} ${name}\n`).join(""));
  const script = '"$1" link set lo up && mount --bind "$2" /etc/hosts && shift 2 && exec "$@"';
  const shell = ["sh", "-c", script, "sh", requireCommand("ip", "iproute2"), file];
  const child = spawn(
    requireCommand("unshare", "util-linux"),
    ["--map-root-user", "--net", "--mount", ...shell, ...process.argv],
    { stdio: "inherit", env: { ...process.env, [MARK]: message } },
  );
  const exited = once(child, "exit");
  atExit(() => child.kill() && exited);
  const [status] = await exited;
  return status === 0;
}
