/** The builds' times as bars: with no proxy, from an empty cache, and from a full one. */
import { svgDocument, text } from "../../lib/svg.js";
import { describeLink } from "./results.js";

const WIDTH = 760;
const LEFT = 210;
const RIGHT = 175;
const TOP = 100;
const BAR = 11;
const ROW = 3 * (BAR + 1) + 10;
const GAP = 10;
const SERIES = /** @type {const} */ ([
  { column: "direct", name: "No proxy", colour: "#a8a8a8" },
  { column: "empty", name: "Forefetch, empty cache", colour: "#1769c2" },
  { column: "warm", name: "Forefetch, full cache", colour: "#9dbfe3" },
]);

/** @param {number} ratio of the time with no proxy to the time with an empty cache */
function verdict(ratio) {
  const rounded = (ratio < 1 ? 1 / ratio : ratio).toFixed(1);
  if (rounded === "1.0") return "the same";
  return `${rounded}× as ${ratio < 1 ? "slow" : "fast"}`;
}

/**
 * @param {import("./row.js").Row} row
 * @param {number} top
 * @param {(seconds: number) => number} x
 */
function drawRow({ project, heldOut, cells }, top, x) {
  const middle = top + 1.5 * BAR + 6;
  const bars = SERIES.flatMap(({ column, colour }, lane) => {
    const seconds = cells[column]?.seconds;
    if (seconds === undefined) return [];
    const y = top + lane * (BAR + 1);
    const length = (x(seconds) - LEFT).toFixed(1);
    return [
      `<rect x="${LEFT}" y="${y}" width="${length}" height="${BAR}" fill="${colour}"/>`,
      text(x(seconds) + 5, y + BAR - 1, `${seconds.toFixed(1)} s`, 'font-size="11" fill="#444"'),
    ];
  });
  const { direct, empty } = cells;
  const gain = direct && empty ? verdict(direct.seconds / empty.seconds) : "";
  return [
    text(LEFT - 8, middle, `${project}${heldOut ? "*" : ""}`, 'text-anchor="end"'),
    ...bars,
    text(WIDTH - 16, middle, gain, 'text-anchor="end" font-weight="bold" fill="#1769c2"'),
  ];
}

/**
 * @param {import("./results.js").Results} results
 * @returns {string} an SVG document
 */
export function drawChart(results) {
  const { rows } = results;
  const times = rows.flatMap(({ cells }) =>
    SERIES.map(({ column }) => cells[column]?.seconds ?? 0),
  );
  const longest = Math.max(...times);
  const x = (/** @type {number} */ seconds) => LEFT + ((WIDTH - LEFT - RIGHT) * seconds) / longest;

  const body = [];
  let y = TOP - GAP;
  for (const [i, row] of rows.entries()) {
    if (row.client !== rows[i - 1]?.client) {
      body.push(`<path d="M16 ${y}H${WIDTH - 16}" stroke="#d8d8d8"/>`);
      y += GAP;
      body.push(text(16, y + 1.5 * BAR + 6, row.client.replace("-", " "), 'font-weight="bold"'));
    }
    body.push(...drawRow(row, y, x));
    y += ROW;
  }
  const legend = SERIES.flatMap(({ name, colour }, i) => {
    const left = [16, 112, 300][i];
    return [
      `<rect x="${left}" y="66" width="12" height="12" fill="${colour}"/>`,
      text(left + 17, 77, name),
    ];
  });
  const note = rows.some((row) => row.heldOut)
    ? [text(16, (y += 12), "* A project that played no part in tuning", 'fill="#555"')]
    : [];
  return svgDocument(WIDTH, y + 12, "Build times with no proxy and through Forefetch", [
    text(16, 28, "Time of a clean build", 'font-size="16" font-weight="bold"'),
    text(16, 47, `${describeLink(results)}. Shorter is better.`, 'fill="#555"'),
    text(WIDTH - 16, 77, "From an empty cache", 'text-anchor="end" fill="#555"'),
    ...legend,
    ...body,
    ...note,
  ]);
}
