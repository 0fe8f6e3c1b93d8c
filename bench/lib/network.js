/** Ports and servers, all on loopback. */
import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { atExit } from "./script.js";

export const LOOPBACK = "127.0.0.1";

/** @type {Set<number>} */
const handedOut = new Set();

/** @param {net.Server} server */
export async function listen(server) {
  await once(server.listen({ host: LOOPBACK, port: 0, backlog: 4096 }), "listening");
  return /** @type {net.AddressInfo} */ (server.address()).port;
}

/** A port that is free now, and that no earlier call returned. */
export async function freePort() {
  for (;;) {
    const server = net.createServer();
    const port = await listen(server);
    await once(server.close(), "close");
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    return port;
  }
}

/**
 * @param {number} port
 * @returns {Promise<boolean>}
 */
export function acceptsConnections(port) {
  return new Promise((resolve) => {
    const socket = net.connect(port, LOOPBACK);
    socket.on("error", () => resolve(false));
    socket.on("connect", () => {
      socket.destroy();
      resolve(true);
    });
  });
}

/**
 * Starts an origin that never times a connection out, and stops it when the script ends.
 *
 * @param {http.RequestListener} [handler]
 */
export async function startOrigin(handler) {
  const server = http.createServer({ keepAliveTimeout: 0, requestTimeout: 0 }, handler);
  const port = await listen(server);
  atExit(() => server.close().closeAllConnections());
  return { server, port, url: `http://${LOOPBACK}:${port}` };
}
