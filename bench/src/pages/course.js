/** Takes several proxies through the same page loads, side by side, each behind its own link. */
import { setTimeout as sleep } from "node:timers/promises";
import { startProxy } from "../../lib/proxies/index.js";
import { progress } from "../../lib/report.js";
import { Link, sleepUntil } from "../../lib/link.js";

/** Lets new windows finish starting, and proxies notice closed connections. */
const SETTLE_MS = 250;
/** Covers images that arrive after the load event, and the rounding of ages to seconds. */
const EXPIRY_MARGIN_MS = 3000;

/** @satisfies {Record<string, {proxy: "forefetch" | "squid", prefetch?: (bits: number) => object}>} */
const CONTENDERS = {
  Forefetch: { proxy: "forefetch", prefetch: () => ({}) },
  "Uplink set": { proxy: "forefetch", prefetch: (bits) => ({ uplink: `${bits / 1e6}Mbit/s` }) },
  "Prefetch off": { proxy: "forefetch", prefetch: () => ({ enabled: false }) },
  Squid: { proxy: "squid", prefetch: () => ({}) },
};

/**
 * @typedef {keyof typeof CONTENDERS} Contender
 * @typedef {import("./sites.js").Page} Page
 * @typedef {import("./browser.js").Load & {traffic: import("../../lib/link.js").Traffic}} Visit
 * @typedef {{name: Contender, proxy: import("../../lib/service.js").Service, link: Link}} Lane
 *
 * @typedef {object} Setting
 * @property {import("./browser.js").Browser} browser
 * @property {import("../../lib/link.js").Shape} shape
 * @property {Page[]} pages
 * @property {number} sitesPort
 * @property {number} lifetimeSeconds
 * @property {import("../../lib/report.js").Findings} faults
 * @property {boolean} verbose
 */

export class Course {
  #setting;
  /** @type {Map<Page, {relays: import("../../lib/link.js").Relay[], loadedAt: number}>} */
  #origins = new Map();
  /** @type {import("./browser.js").Tab[]} */
  #openTabs = [];

  /**
   * Starts the proxies, and loads one page through each so that no measurement includes start-up.
   *
   * @param {Setting} setting
   * @param {Contender[]} names
   */
  static async start(setting, names) {
    const starting = names.map(async (name) => {
      const { proxy, prefetch } = CONTENDERS[name];
      const settings = { access: {}, prefetch: prefetch(setting.shape.bitsPerSecond) };
      const service = await startProxy(proxy, { originPorts: [], settings });
      return { name, proxy: service, link: new Link(setting.shape) };
    });
    const course = new Course(setting, await Promise.all(starting));
    const [first] = setting.pages;
    await course.visit("warm-up", { ...first }, first.neighbour);
    return course;
  }

  /**
   * @param {Setting} setting
   * @param {Lane[]} lanes
   */
  constructor(setting, lanes) {
    this.#setting = setting;
    this.lanes = lanes;
  }

  /**
   * Loads a page through every proxy, once all that was last loaded from its origin has expired and
   * the connections to it are closed. Each page has an origin of its own.
   *
   * @param {string} label
   * @param {Page} page
   * @param {string} path
   * @returns {Promise<Visit[]>} one for each lane
   */
  async visit(label, page, path = page.path) {
    const origin = await this.#originOf(page);
    await sleepUntil(origin.loadedAt + this.#setting.lifetimeSeconds * 1000 + EXPIRY_MARGIN_MS);
    origin.relays.forEach((relay) => relay.closeConnections());
    const tabs = await this.#newTabs();
    const visits = await Promise.all(tabs.map((tab, i) => load(tab, origin.relays[i], path)));
    origin.loadedAt = performance.now();
    return this.#finish(label, path, visits, tabs);
  }

  /**
   * Loads the page just visited again, one lane at a time: this takes processor time, not waiting.
   *
   * @param {string} label
   * @param {Page} page
   */
  async revisit(label, page) {
    const { relays } = await this.#originOf(page);
    const tabs = await this.#newTabs();
    const visits = [];
    for (const [i, tab] of tabs.entries()) visits.push(await load(tab, relays[i], page.path));
    return this.#finish(label, page.path, visits, tabs);
  }

  async stop() {
    await sleep(2 * this.#setting.shape.roundTripMs + SETTLE_MS); // For the last images' bytes.
    await Promise.all(this.#openTabs.map((tab) => tab.close()));
    await Promise.all(this.lanes.map((lane) => lane.proxy.kill()));
  }

  /** @param {Page} page */
  async #originOf(page) {
    const origin = this.#origins.get(page) ?? {
      relays: await Promise.all(
        this.lanes.map(({ link }) => link.relayTo(this.#setting.sitesPort)),
      ),
      loadedAt: -Infinity,
    };
    this.#origins.set(page, origin);
    return origin;
  }

  async #newTabs() {
    const { browser } = this.#setting;
    const tabs = await Promise.all(this.lanes.map((lane) => browser.newTab(lane.proxy.port)));
    await sleep(SETTLE_MS);
    return tabs;
  }

  /**
   * @param {string} label
   * @param {string} path
   * @param {Visit[]} visits
   * @param {import("./browser.js").Tab[]} tabs stay open for one more load, for their late images
   */
  async #finish(label, path, visits, tabs) {
    await Promise.all(this.#openTabs.map((tab) => tab.close()));
    this.#openTabs = tabs;
    const times = visits.map((visit, i) => `${this.lanes[i].name} ${visit.loadMs.toFixed(0)} ms`);
    progress(`${label} ${path}: ${times.join(", ")}`);
    if (this.#setting.verbose) visits.forEach((visit, i) => printRequests(this.lanes[i], visit));
    for (const fault of faultsOf(visits)) this.#setting.faults.add(`${label} ${path}: ${fault}`);
    return visits;
  }
}

/**
 * @param {import("./browser.js").Tab} tab
 * @param {import("../../lib/link.js").Relay} relay
 * @param {string} path
 * @returns {Promise<Visit>}
 */
async function load(tab, relay, path) {
  const traffic = relay.startTally();
  return { ...(await tab.load(relay.url + path)), traffic };
}

/**
 * A quick load counts only if it brought the same answers as the others.
 *
 * @param {Visit[]} visits
 */
function faultsOf(visits) {
  /** @type {Map<string, string>} */
  const answers = new Map();
  const faults = visits.filter((visit) => visit.fetched[0].status !== 200).map(() => "no page");
  for (const { url, status, bytes } of visits.flatMap((visit) => visit.fetched)) {
    const { pathname } = new URL(url);
    const answer = status === 200 ? `${bytes} bytes` : `status ${status}`;
    const other = answers.get(pathname) ?? answer;
    if (other !== answer || status >= 500) faults.push(`${pathname} gave ${other} and ${answer}`);
    answers.set(pathname, answer);
  }
  return faults;
}

/**
 * @param {Lane} lane
 * @param {Visit} visit
 */
function printRequests(lane, visit) {
  console.error(`  ${lane.name}`);
  for (const { url, status, startMs, endMs } of visit.fetched) {
    const span = [startMs, endMs].map((ms) => ms.toFixed(0).padStart(6)).join("");
    console.error(`  ${span} ms  ${status} ${new URL(url).pathname}`);
  }
}
