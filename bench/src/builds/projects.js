/** Published projects, and the shapes that official starters generate. */
import { copyFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { temporaryDirectory } from "../../lib/script.js";
import { downloadArtifacts } from "./registries/maven.js";
import { frozenCache } from "./registries/npm.js";
import { filesUnder, write } from "./store.js";

/** @typedef {import("./types.js").Project} Project */

/**
 * @param {string} name
 * @param {string} release as group:artifact:version
 * @returns {Project}
 */
function mavenRelease(name, release) {
  return {
    name,
    family: "maven",
    about: `the POM and sources of ${release}`,
    async create(directory, store) {
      await downloadArtifacts(store, [`${release}:pom`, `${release}:jar:sources`]);
      const [group, artifact, version] = release.split(":");
      const stem = store.path("maven", ...group.split("."), artifact, version, artifact);
      copyFileSync(`${stem}-${version}.pom`, join(directory, "pom.xml"));
      const sources = join(directory, "src/main/java");
      mkdirSync(sources, { recursive: true });
      await store.download(["jar", "xf", `${stem}-${version}-sources.jar`], sources);
      rmSync(join(sources, "META-INF"), { recursive: true }); // Added by the release build.
    },
  };
}

/**
 * @param {string} tag
 * @param {string} artifact as group:artifact:version:scope:type, of which any may be empty
 */
function element(tag, artifact) {
  const names = ["groupId", "artifactId", "version", "scope", "type"];
  const parts = artifact.split(":").map((text, i) => text && `<${names[i]}>${text}</${names[i]}>`);
  return `<${tag}>${parts.join("")}</${tag}>`;
}

/** @param {string[]} artifacts */
function dependencies(artifacts) {
  return `<dependencies>${artifacts.map((a) => element("dependency", a)).join("\n")}</dependencies>`;
}

/**
 * @param {string[]} platforms
 * @param {string[]} artifacts
 */
function gradleScript(platforms, artifacts) {
  const lines = artifacts.map((artifact) => {
    const [group, name, , scope] = artifact.split(":");
    return `${scope === "test" ? "testImplementation" : "implementation"} '${group}:${name}'`;
  });
  return `plugins { id 'java' }
repositories { mavenCentral() }
dependencies {
${[...platforms.map((platform) => `implementation platform('${platform}')`), ...lines].join("\n")}
testRuntimeOnly 'org.junit.platform:junit-platform-launcher'
}
test { useJUnitPlatform() }
`;
}

/**
 * One class and one test, so that Maven needs its compiler and its test runner.
 *
 * @param {string} name
 * @param {string} about
 * @param {{parent?: string, boms?: string[], uses: string[], plugins: string[]}} shape
 * @returns {Project}
 */
function mavenStarter(name, about, { parent, boms = [], uses, plugins }) {
  const imports = dependencies(boms.map((bom) => `${bom}:import:pom`));
  const pom = `<project>
<modelVersion>4.0.0</modelVersion>
${parent ? element("parent", parent) : ""}
<groupId>example</groupId><artifactId>${name}</artifactId><version>1</version>
<properties><maven.compiler.release>17</maven.compiler.release></properties>
<dependencyManagement>${imports}</dependencyManagement>
${dependencies(uses)}
<build><plugins>${plugins.map((plugin) => element("plugin", plugin)).join("\n")}</plugins></build>
</project>
`;
  const test = "class AppTest { @org.junit.jupiter.api.Test void starts() { new App(); } }\n";
  return {
    name,
    family: "maven",
    about,
    gradleScript: gradleScript(parent ? [parent, ...boms] : boms, uses),
    async create(directory) {
      write(join(directory, "pom.xml"), pom);
      write(join(directory, "src/main/java/App.java"), "class App {}\n");
      write(join(directory, "src/test/java/AppTest.java"), test);
    },
  };
}

/**
 * @param {string} name
 * @param {string} release as name@version
 * @returns {Project}
 */
function npmRelease(name, release, path = "package.json") {
  return {
    name,
    family: "npm",
    about: `${path} of ${release}`,
    async create(directory, store) {
      const scratch = temporaryDirectory("release");
      await store.download(["npm", "pack", release, ...frozenCache(store)], scratch);
      await store.download(["tar", "xf", filesUnder(scratch)[0]], scratch);
      const { dependencies, devDependencies } = JSON.parse(
        readFileSync(join(scratch, "package", path), "utf8"),
      );
      const manifest = { name: "project", private: true, dependencies, devDependencies };
      write(join(directory, "package.json"), JSON.stringify(manifest, null, 2));
    },
  };
}

/**
 * @param {string} name
 * @param {string} version
 * @returns {Project}
 */
function pythonRelease(name, version) {
  return {
    name,
    family: "pypi",
    about: `${name} ${version}`,
    create: async (directory) =>
      write(join(directory, "requirements.txt"), `${name}==${version}\n`),
  };
}

/** @type {Project[]} */
export const PROJECTS = [
  mavenStarter("spring-web", "a Spring Boot 3.5.6 web application, as Spring Initializr has it", {
    parent: "org.springframework.boot:spring-boot-starter-parent:3.5.6",
    uses: [
      "org.springframework.boot:spring-boot-starter-web",
      "org.springframework.boot:spring-boot-starter-test::test",
    ],
    plugins: ["org.springframework.boot:spring-boot-maven-plugin"],
  }),
  mavenRelease("commons-text", "org.apache.commons:commons-text:1.12.0"),
  mavenStarter("vertx", "a Vert.x 4.5.21 service with two imported BOMs and no parent", {
    boms: ["io.vertx:vertx-stack-depchain:4.5.21", "org.junit:junit-bom:5.11.4"],
    uses: [
      ...["web", "web-client", "config", "pg-client", "auth-jwt"].map((n) => `io.vertx:vertx-${n}`),
      "io.vertx:vertx-junit5::test",
      "org.junit.jupiter:junit-jupiter::test",
    ],
    plugins: [":maven-compiler-plugin:3.13.0", ":maven-surefire-plugin:3.5.2"],
  }),
  { ...mavenRelease("pdfbox-tools", "org.apache.pdfbox:pdfbox-tools:3.0.3"), heldOut: true },

  npmRelease("vite-react", "create-vite@6.5.0", "template-react-ts/package.json"),
  npmRelease("express", "express@4.17.1"),
  npmRelease("hexo-cli", "hexo-cli@4.3.2"),
  { ...npmRelease("eleventy", "@11ty/eleventy@3.0.0"), heldOut: true },

  pythonRelease("sphinx", "9.0.4"),
  pythonRelease("jupyterlab", "4.6.4"),
  pythonRelease("fastmcp", "4.0.10"),
];
