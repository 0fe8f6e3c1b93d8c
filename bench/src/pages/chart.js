/** The mean load times as bars, with a tick for each page. */
import { svgDocument, text } from "../../lib/svg.js";
import { meanLoadMs, NAMES, seconds } from "./loads.js";

const WIDTH = 720;
const LEFT = 190;
const RIGHT = 70;
const TOP = 64;
const ROW = 22;
const GROUP = NAMES.length * ROW + 18;
const COLOURS = ["#1769c2", "#9dbfe3", "#b5b5b5"];

/**
 * @param {import("./loads.js").Results} results
 * @param {string} subtitle
 * @returns {string} an SVG document
 */
export function drawChart(results, subtitle) {
  const scenarios = Object.entries(results);
  const slowestMs = Math.max(...scenarios.flatMap(([, all]) => all.flat().map((v) => v.loadMs)));
  const lastSecond = Math.ceil(slowestMs / 1000);
  const x = (/** @type {number} */ ms) => LEFT + ((WIDTH - LEFT - RIGHT) * ms) / 1000 / lastSecond;
  const bottom = TOP + scenarios.length * GROUP - 12;
  const height = bottom + 30;

  const grid = Array.from({ length: lastSecond + 1 }, (_, second) => [
    `<path d="M${x(second * 1000).toFixed(1)} ${TOP - 6}V${bottom}" stroke="#e4e4e4"/>`,
    text(x(second * 1000), bottom + 17, `${second} s`, 'text-anchor="middle" fill="#555"'),
  ]);
  const bars = scenarios.flatMap(([scenario, pages], group) => [
    text(16, TOP + group * GROUP + 14, scenario, 'font-weight="bold"'),
    ...NAMES.flatMap((name, lane) => {
      const y = TOP + group * GROUP + lane * ROW;
      const meanMs = meanLoadMs(pages, lane);
      const length = (x(meanMs) - LEFT).toFixed(1);
      const ticks = pages.map((visits) => `M${x(visits[lane].loadMs).toFixed(1)} ${y + 5}v8`);
      const emphasis = lane === 0 ? ' font-weight="bold"' : "";
      return [
        text(LEFT - 8, y + 14, name, 'text-anchor="end"'),
        `<rect x="${LEFT}" y="${y}" width="${length}" height="18" fill="${COLOURS[lane]}"/>`,
        `<path d="${ticks.join("")}" stroke="#111" stroke-opacity="0.7"/>`,
        text(WIDTH - 16, y + 14, seconds(meanMs), `text-anchor="end"${emphasis}`),
      ];
    }),
  ]);
  return svgDocument(WIDTH, height, "Page load times through Forefetch and Squid", [
    text(16, 24, "Time to the load event", 'font-size="16" font-weight="bold"'),
    text(16, 43, `${subtitle}. Bars are means, ticks are pages.`, 'fill="#555"'),
    ...grid.flat(),
    ...bars,
  ]);
}
