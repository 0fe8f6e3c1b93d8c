/** Sets what the origins saw of one build beside the proxy's access log. */

/** @param {string} url in which clients differ over what to escape */
function canonical(url) {
  return url.replace(/%2f/gi, "/").replaceAll("%40", "@");
}

/**
 * @param {string} title
 * @param {string[]} lines
 */
function section(title, lines) {
  return [`# ${title}: ${lines.length}`, ...lines, ""].join("\n");
}

/**
 * @param {number} startedAt
 * @param {import("./origins.js").Request[]} requests
 * @param {string[]} proxyOutput
 */
export function diagnose(startedAt, requests, proxyOutput) {
  const asked = proxyOutput
    .filter((line) => line.startsWith('{"v":1,') && line.endsWith("}"))
    .map((line) => JSON.parse(line))
    .map((entry) => ({ ...entry, time: Date.parse(entry.time) }))
    .filter(({ time, method }) => time >= startedAt && method !== "CONNECT")
    .sort((a, b) => a.time - b.time);
  const wanted = new Set(asked.map(({ url }) => canonical(url)));
  const missed = requests.filter(({ prefetch }) => !prefetch);
  const unused = requests.filter(({ prefetch, url }) => prefetch && !wanted.has(canonical(url)));

  const at = (/** @type {number} */ time) => `${String(time - startedAt).padStart(6)} ms`;
  const atOrigin = (/** @type {import("./origins.js").Request} */ request) => {
    const { time, prefetch, status, bytes, method, url, lacked } = request;
    const answer = `${status} ${String(bytes).padStart(9)} B`;
    const purpose = prefetch ? "prefetch" : "demand  ";
    return `${at(time)}  ${purpose} ${answer}  ${method} ${url}${lacked ? " LACKED" : ""}`;
  };
  const atProxy = asked.map(({ time, duration_ms, status, cache, prefetched, method, url }) => {
    const result = `${cache}${prefetched ? ",prefetched" : ""}`.padEnd(22);
    return `${at(time)}  took ${duration_ms.toFixed(0).padStart(5)} ms  ${status} ${result} ${method} ${url}`;
  });
  const text = [
    section("Not prefetched", missed.map(atOrigin)),
    section("Prefetched and not used", unused.map(atOrigin)),
    section("All requests at the origins", requests.map(atOrigin)),
    section("All requests at the proxy", atProxy),
  ].join("\n");
  return { text, missed: missed.length, unused: unused.length };
}
