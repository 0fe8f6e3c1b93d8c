/**
 * @typedef {import("./store.js").Store} Store
 *
 * @typedef {object} Project
 * @property {string} name
 * @property {"maven" | "npm" | "pypi"} family
 * @property {string} about
 * @property {boolean} [heldOut] kept from whoever tunes the proxy
 * @property {string} [gradleScript] the same project for Gradle
 * @property {(directory: string, store: Store) => Promise<void>} create
 *
 * @typedef {object} Place Where a client runs, with nothing cached.
 * @property {Store} store
 * @property {Project} project
 * @property {string} home which has a copy of the project, under project/
 * @property {string} authority the file of the one certificate to trust
 * @property {number} [proxyPort]
 *
 * @typedef {object} Client
 * @property {string} name
 * @property {Project["family"]} family
 * @property {(project: Project) => boolean} [canBuild] if not all of its family
 * @property {number} [speedUp] wanted from an empty cache. Without one, it runs only when named
 * @property {boolean} [readsListings] which expire after a minute
 * @property {number} [expiredOverWarm] the most that expired listings may slow it down
 * @property {(store: Store) => Promise<string>} install gives its version
 * @property {(store: Store, project: Project, copy: string) => Promise<void>} download
 * @property {(place: Place) => {line: string[], env: Record<string, string>}} setUp
 * @property {RegExp} resolved the files under the home directory that must equal those of direct
 *
 * @typedef {object} Answer
 * @property {Buffer} body
 * @property {Record<string, string>} headers
 * @property {boolean} [filler] whether the body only stands in for one that was not downloaded
 *
 * @typedef {object} Registry
 * @property {string[]} hosts
 * @property {(store: Store, url: URL, headers: import("node:http").IncomingHttpHeaders)
 *   => Answer | undefined} answer
 * @property {(store: Store, urls: URL[]) => URL[]} declared those that a stored document names
 * @property {(store: Store, urls: URL[]) => Promise<void>} fill downloads those that exist
 */
export {};
