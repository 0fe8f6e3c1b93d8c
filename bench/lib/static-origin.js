/** An nginx that serves fixed bodies under any number of URLs, and counts its requests. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, LOOPBACK } from "./network.js";
import { requireCommand } from "./packages.js";
import { prepareNginx } from "./proxies/nginx.js";
import { temporaryDirectory } from "./script.js";
import { KiB } from "./units.js";

const SIZES_KIB = [1, 16, 64, 1024];

/**
 * `/cached/N/anything` is N KiB and fresh for a day; `/private/N/anything` may not be stored.
 *
 * @param {number} [cpu]
 */
export async function startStaticOrigin(cpu) {
  const files = temporaryDirectory("files");
  SIZES_KIB.forEach((size) => writeFileSync(join(files, `${size}.bin`), randomBytes(size * KiB)));
  const tls = selfSigned(files);
  const securePort = await freePort();
  const nginx = await prepareNginx("origin", {
    workers: 1,
    http: "open_file_cache max=16; sendfile_max_chunk 0; tcp_nopush on;",
    server: `listen ${LOOPBACK}:${securePort} ssl;
    ssl_certificate ${tls.certificate};
    ssl_certificate_key ${tls.key};
    root ${files};
    default_type application/octet-stream;
    location = /status { stub_status; }
    location ~ ^/cached/(\\d+)/ { add_header Cache-Control max-age=86400; try_files /$1.bin =404; }
    location ~ ^/private/(\\d+)/ { add_header Cache-Control no-store; try_files /$1.bin =404; }`,
  });
  const { port } = await nginx.pinTo(cpu).start();
  const requestsSoFar = async () => {
    const status = await (await fetch(`http://${LOOPBACK}:${port}/status`)).text();
    return Number(/^ \d+ \d+ (\d+)/m.exec(status)?.[1]);
  };
  return { port, securePort, tls, host: `${LOOPBACK}:${port}`, requestsSoFar };
}

/** @typedef {Awaited<ReturnType<typeof startStaticOrigin>>} StaticOrigin */

/**
 * @param {string} directory
 * @param {string[]} names as subjectAltName has them
 */
export function selfSigned(directory, names = [`IP:${LOOPBACK}`]) {
  const certificate = join(directory, "certificate.pem");
  const key = join(directory, "key.pem");
  const args = [
    [
      "req",
      "-x509",
      "-newkey",
      "ec",
      "-pkeyopt",
      "ec_paramgen_curve:P-256",
      "-nodes",
      "-days",
      "2",
    ],
    ["-subj", "/CN=origin", "-addext", `subjectAltName=${names.join(",")}`],
    ["-out", certificate, "-keyout", key],
  ].flat();
  execFileSync(requireCommand("openssl", "openssl"), args, { stdio: "pipe" });
  chmodSync(key, 0o644); // Squid reads it after giving up root.
  return { certificate, key };
}
