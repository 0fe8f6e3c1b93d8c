/** Runs the clients without blocking the origins, which share this process. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { atExit, ScriptError } from "../../lib/script.js";

/**
 * @param {string[]} line
 * @param {{cwd: string, log: string, env?: NodeJS.ProcessEnv}} place
 * @returns {Promise<boolean>} whether it succeeded
 */
export async function attempt([command, ...args], { cwd, log, env }) {
  const output = openSync(log, "w");
  const child = spawn(command, args, { cwd, env, stdio: ["ignore", output, output] });
  closeSync(output);
  atExit(() => child.kill("SIGKILL"));
  const [status] = await once(child, "exit");
  return status === 0;
}

/**
 * @param {string[]} line
 * @param {Parameters<typeof attempt>[1]} place
 */
export async function run(line, place) {
  if (await attempt(line, place)) return;
  const tail = readFileSync(place.log, "utf8").trimEnd().split("\n").slice(-25).join("\n");
  throw new ScriptError(`${line.join(" ")} failed. The end of its output:\n${tail}`);
}
