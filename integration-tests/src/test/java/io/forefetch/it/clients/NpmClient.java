package io.forefetch.it.clients;

import java.util.List;

/** The programs that install from an npm registry. */
enum NpmClient {
  NPM,
  PNPM_10,
  PNPM_12,
  YARN_1,
  YARN_4;

  /** What the package's name is added to. */
  List<String> command() {
    return switch (this) {
      case NPM -> List.of("npm", "install");
      case PNPM_10 -> script("pnpm-10/node_modules/pnpm/bin/pnpm.cjs");
      case PNPM_12 -> script("pnpm-12/node_modules/pnpm/bin/pnpm.mjs");
      case YARN_1 -> script("yarn-1/node_modules/yarn/bin/yarn.js");
      case YARN_4 -> script("yarn-4/node_modules/@yarnpkg/cli-dist/bin/yarn.js");
    };
  }

  List<String> lockedCommand() {
    String frozen = this == YARN_4 ? "--immutable" : "--frozen-lockfile";
    return this == NPM
        ? List.of("npm", "ci")
        : List.of("node", command().get(1), "install", frozen);
  }

  private static List<String> script(String file) {
    return List.of("node", Installed.file(file), "add");
  }
}
