/** @import { Account, Prefetch, Waste } from "forefetch-api" */
import { byId, el, update } from "../lib/dom.js";
import { bytes, count, duration, percent } from "../lib/format.js";
import { badge, bar, hint, nothing, table } from "../lib/parts.js";

/** @param {Prefetch} prefetch */
export function showPrefetch(prefetch) {
  const region = byId("prefetch");
  if (!prefetch.enabled && prefetch.sources.every((source) => source.issued === 0)) {
    update(region, nothing("Prefetching is off. The setting prefetch.enabled turns it on."));
    return;
  }
  const legend = el(
    "p.keys",
    el("span.key.good", "Used"),
    el("span.key.warn", "Wasted"),
    el("span.key.plain", "Not used yet"),
  );
  update(region, el("div", accounts(prefetch), legend), wasteLimit(prefetch));
}

/** @param {Prefetch} prefetch */
function accounts({ sources, refresh_policy, link_policy }) {
  const names = {
    refresh: ["Refresh", refresh_policy],
    links: ["Links", link_policy],
    embedded: ["Embedded", "parts of pages"],
    packages: ["Packages", "dependencies of builds"],
  };
  /** @type {(main: string, note: string) => HTMLElement} */
  const twoLines = (main, note) =>
    el("span.two-lines", el("span", main), " ", el("span.hint", note));
  return table(sources, [
    {
      title: "Source",
      kind: "text",
      cell: ({ source }) => twoLines(names[source]?.[0] ?? source, names[source]?.[1] ?? ""),
    },
    { title: "Share of its bytes", kind: "bar", cell: outcomes },
    {
      title: "Used",
      kind: "number",
      cell: (row) => twoLines(bytes(row.used_bytes), `${count(row.used)} of ${count(row.issued)}`),
    },
    {
      title: "Wasted",
      kind: "number",
      cell: (row) =>
        twoLines(
          bytes(row.wasted_bytes),
          `${count(row.wasted + row.failed)} of ${count(row.issued)}`,
        ),
    },
    { title: "Waiting saved", kind: "number", cell: (row) => duration(row.seconds_saved) },
  ]);
}

/** @param {Account} account */
function outcomes({ fetched_bytes, used_bytes, wasted_bytes }) {
  const all = Math.max(fetched_bytes, used_bytes + wasted_bytes);
  if (all === 0) return bar([]);
  const settled = (used_bytes + wasted_bytes) / all;
  return bar([
    { to: used_bytes / all, tone: "good" },
    { from: used_bytes / all, to: settled, tone: "warn" },
    { from: settled, to: 1, tone: "plain" },
  ]);
}

/** @param {Prefetch} prefetch */
function wasteLimit(prefetch) {
  const { ratio, limit, unused_bytes, demand_bytes } = prefetch.waste;
  const end = Math.max(limit * 1.25, ratio) || 1;
  return el(
    "div.waste",
    el("div.spread", el("h3", "Waste limit"), activity(prefetch)),
    el("p", el("span.value", percent(ratio)), el("span.hint", ` of ${percent(limit)} allowed`)),
    bar([{ to: ratio / end, tone: "warn" }], limit / end),
    hint(
      `${bytes(unused_bytes)} lies unused, against ${bytes(demand_bytes)} of demand. `,
      allowance(prefetch.waste),
    ),
  );
}

/** @param {Waste} waste */
function allowance({ ratio, limit, allowance_bytes }) {
  if (allowance_bytes <= 0) return "Prefetching resumes as demand grows.";
  const left = bytes(allowance_bytes);
  return ratio > limit
    ? `The start allowance covers that, with ${left} left.`
    : `Another ${left} may be risked.`;
}

/** @param {Prefetch} prefetch */
function activity({ enabled, paused, waste }) {
  if (!enabled) return badge("Prefetching is off", "plain");
  if (waste.allowance_bytes <= 0) return badge("Stopped at the limit", "warn");
  if (paused) return badge("Paused: uplink busy", "warn");
  return waste.ratio > waste.limit
    ? badge("On the start allowance", "accent")
    : badge("Within the limit", "good");
}
