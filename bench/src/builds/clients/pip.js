import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { importWheels, PIP_DOWNLOAD } from "../registries/pypi.js";

/** @param {string} code */
function python(code) {
  return execFileSync("python3", ["-c", code], { encoding: "utf8" }).trim();
}

/** @type {import("../types.js").Client} */
export const pip = {
  name: "pip",
  family: "pypi",
  speedUp: 1.5,
  readsListings: true,
  // Compiled files hold the time of installation.
  resolved: /^installed\/.*(?<!\.pyc)$/,

  install: async () => python("import pip; print(pip.__version__)"),

  async download(store, _, copy) {
    await store.download([...PIP_DOWNLOAD, "-r", "requirements.txt"], copy);
    importWheels(store, copy);
  },

  setUp({ home, authority }) {
    // A version manager's python3 would look for the interpreter in the empty home directory.
    const install = [python("import sys; print(sys.executable)"), "-m", "pip", "install"];
    return {
      line: [...install, "--target", join(home, "installed"), "-r", "requirements.txt"],
      env: {
        PIP_CERT: authority,
        PIP_CONFIG_FILE: "/dev/null",
        PIP_DISABLE_PIP_VERSION_CHECK: "1",
      },
    };
  },
};
