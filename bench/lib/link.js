/** A slow link in user space, for kernels without netem. */
import { once } from "node:events";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { LOOPBACK } from "./network.js";
import { atExit } from "./script.js";
import { KiB } from "./units.js";

/** What one connection may send before the next has its turn. */
const TURN_BYTES = 8 * KiB;
/** A sender is woken this early, so that a late timer does not leave the line idle. */
const LEAD_MS = 8;

/** @typedef {{roundTripMs: number, bitsPerSecond: number}} Shape */

/** @param {number} time on the clock of performance.now() */
export async function sleepUntil(time) {
  const remainingMs = time - performance.now();
  if (remainingMs > 0) await sleep(remainingMs);
}

/** One direction, which the connections that have something to send share equally. */
class Line {
  #shape;
  #freeAt = 0;
  bytes = 0;

  /** @param {Shape} shape */
  constructor(shape) {
    this.#shape = shape;
  }

  /**
   * @param {net.Socket} source
   * @param {net.Socket} sink
   * @param {number} opensAt when the handshake is over
   * @param {(bytes: number) => void} count
   */
  async carry(source, sink, opensAt, count) {
    await sleepUntil(opensAt);
    /** @type {Promise<unknown>} */
    let delivered = Promise.resolve();
    for await (const chunk of source.iterator({ destroyOnReturn: false })) {
      for (let start = 0; start < chunk.length && !sink.destroyed; start += TURN_BYTES) {
        const piece = chunk.subarray(start, start + TURN_BYTES);
        const sendingMs = (piece.length * 8000) / this.#shape.bitsPerSecond;
        const sentAt = Math.max(this.#freeAt, performance.now()) + sendingMs;
        this.#freeAt = sentAt;
        this.bytes += piece.length;
        count(piece.length);
        delivered = delivered
          .then(() => sleepUntil(sentAt + this.#shape.roundTripMs / 2))
          .then(() => sink.write(piece));
        await sleepUntil(sentAt - LEAD_MS);
      }
    }
    await delivered;
    sink.end();
  }
}

/** @typedef {{bytes: number, connections: number}} Traffic Bytes of both directions. */

/** A server as seen across a link: a port of its own, and so an origin of its own. */
export class Relay {
  /** @type {Set<net.Socket>} */
  #sockets = new Set();
  /** @type {Traffic} */
  #traffic = { bytes: 0, connections: 0 };
  url = "";

  /**
   * @param {Link} link
   * @param {number} serverPort
   * @param {number} port of its own, or 0 for any
   */
  async open(link, serverPort, port) {
    const options = { allowHalfOpen: true, noDelay: true };
    const server = net.createServer(options, (near) => {
      const far = net.connect({ ...options, host: LOOPBACK, port: serverPort });
      const cut = () => [near, far].forEach((socket) => socket.destroy());
      for (const socket of [near, far]) {
        this.#sockets.add(socket);
        socket.on("error", cut).on("close", () => this.#sockets.delete(socket));
      }
      this.#traffic.connections++;
      const count = (/** @type {number} */ bytes) => (this.#traffic.bytes += bytes);
      const opensAt = performance.now() + link.shape.roundTripMs;
      link.up.carry(near, far, opensAt, count).catch(cut);
      link.down.carry(far, near, opensAt, count).catch(cut);
    });
    await once(server.listen({ host: LOOPBACK, port }), "listening");
    atExit(() => server.close());
    this.url = `http://${LOOPBACK}:${/** @type {net.AddressInfo} */ (server.address()).port}`;
    return this;
  }

  /** As an origin does after a minute or so without requests. */
  closeConnections() {
    this.#sockets.forEach((socket) => socket.destroy());
  }

  /** @returns {Traffic} a tally that grows until the next one is started */
  startTally() {
    return (this.#traffic = { bytes: 0, connections: 0 });
  }
}

/** Delays and paces all of its relays together, and charges a round trip for each connection. */
export class Link {
  /** @param {Shape} shape */
  constructor(shape) {
    this.shape = shape;
    this.up = new Line(shape);
    this.down = new Line(shape);
  }

  /** @param {number} serverPort */
  relayTo(serverPort, port = 0) {
    return new Relay().open(this, serverPort, port);
  }
}
