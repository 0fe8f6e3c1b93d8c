/** Tables and checks. */
import { Checks, printTable } from "../../lib/report.js";
import { formatBytes } from "../../lib/units.js";
import { COLUMNS } from "./row.js";

const MOST_BYTES = 1.15;
const MOST_REQUESTS = 1.25;
const GOAL_OVER_WARM = 1.5;

/**
 * @typedef {import("./row.js").Row} Row
 *
 * @typedef {object} Results
 * @property {1} version of this format
 * @property {import("../../lib/link.js").Shape} link
 * @property {string} machine
 * @property {Record<string, string>} clients and their versions
 * @property {Row[]} rows
 */

const times = (/** @type {number} */ ratio) => `${ratio.toFixed(2)}x`;

/** @param {Results} results */
export function describeLink({ link }) {
  return `HTTPS, ${link.roundTripMs} ms round trip, ${link.bitsPerSecond / 1e6} Mbit/s`;
}

/** @param {Row} row */
function linesOf({ client, project, cells }) {
  const { direct } = cells;
  return COLUMNS.flatMap((column) => {
    const cell = cells[column];
    if (!cell) return [];
    const beside = (/** @type {"requests" | "bytes"} */ count) =>
      direct ? `${((100 * cell[count]) / direct[count]).toFixed(0)}%` : "";
    const differing = cell.differing?.length ? `, ${cell.differing.length} differ` : "";
    return [
      [
        `${client} ${project} ${column}${cell.remembered ? " (remembered)" : ""}`,
        cell.seconds.toFixed(1),
        direct ? times(direct.seconds / cell.seconds) : "",
        ...[cell.requests, beside("requests"), formatBytes(cell.bytes), beside("bytes")],
        ...[
          cell.connections,
          cell.missed ?? "",
          cell.unused ?? "",
          cell.notFound ?? "",
          cell.lacked,
        ],
        `${cell.files}${differing}`,
      ],
    ];
  });
}

/** @param {Row} row */
function notesOn({ client, project, cells: { empty, warm, expired } }) {
  const notes = [];
  if (empty && warm) {
    const ratio = times(empty.seconds / warm.seconds);
    notes.push(`empty takes ${ratio} the time of warm (goal: ${GOAL_OVER_WARM}x)`);
  }
  if (expired) notes.push(`refresh renewed ${expired.renewed} URLs during the wait`);
  return notes.length > 0 ? [`${client} ${project}: ${notes.join("; ")}`] : [];
}

/**
 * @param {Checks} checks
 * @param {Row} row
 * @param {import("./types.js").Client} [client]
 */
function check(checks, { client: name, project, cells }, client) {
  const { direct, empty, warm, expired } = cells;
  const label = `${name} ${project}`;
  if (direct && empty && client?.speedUp) {
    const ratio = direct.seconds / empty.seconds;
    const wanted = `>= ${times(client.speedUp)}`;
    checks.add(`${label}: speed from empty`, ratio >= client.speedUp, times(ratio), wanted);
    checks.atMost(`${label}: bytes`, empty.bytes / direct.bytes, MOST_BYTES, times);
    checks.atMost(`${label}: requests`, empty.requests / direct.requests, MOST_REQUESTS, times);
  }
  if (warm && expired && client?.expiredOverWarm) {
    const ratio = expired.seconds / warm.seconds;
    checks.atMost(`${label}: expired over warm`, ratio, client.expiredOverWarm, times);
  }
  if (!direct) return checks.add(`${label}: a direct build to compare with`, false, "none", "one");
  const differing = Object.values(cells).flatMap((cell) => cell.differing ?? []);
  const found = differing.length > 0 ? `${differing.length} differ: ${differing[0]}` : direct.files;
  checks.add(`${label}: files`, direct.files > 0 && differing.length === 0, found, "as direct");
}

/**
 * @param {Results} results
 * @param {import("./types.js").Client[]} clients
 * @returns {boolean} whether every check passed
 */
export function report(results, clients) {
  const versions = Object.entries(results.clients).map(([name, version]) => `${name} ${version}`);
  console.log(`${describeLink(results)}; ${results.machine}; ${versions.join(", ")}`);
  let passed = true;
  for (const heldOut of [false, true]) {
    const rows = results.rows.filter((row) => row.heldOut === heldOut);
    if (rows.length === 0) continue;
    const heading = [heldOut ? "Held-out build" : "Build", "Seconds", "Speed", "Requests", ""];
    heading.push("Link", "", "Connections", "Missed", "Unused", "404", "Lacked", "Files");
    printTable(heading, rows.flatMap(linesOf));
    console.log(["", ...rows.flatMap(notesOn)].join("\n"));
    if (rows.some(({ cells }) => Object.values(cells).some((cell) => cell.lacked > 0)))
      console.log(
        "What the origins lacked got a 404 or filler. --fill downloads it for later runs.",
      );
    const checks = new Checks();
    for (const row of rows) {
      const client = clients.find(({ name }) => name === row.client);
      check(checks, row, client);
    }
    passed = checks.print() && passed;
  }
  return passed;
}
