// The API's calls. Each address is relative, so that the page works under any path prefix.
// A call that fails throws an Error whose message is for the user.

/** @import {Collection, Detail, Display, Frame, History, Ports, Result, ScanRequest, Session, Settings} from "./types.js" */

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 */
async function request(method, path, body) {
  const content =
    body === undefined ? {} : { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${path}`, { method, cache: "no-store", ...content }).catch(() => {
    throw new Error("The gateway does not answer.");
  });
  if (response.ok) return response;

  // A proxy's error is no JSON, and a command that cannot be read is answered with a list of one result.
  const answer = await response.json().catch(() => null);
  throw new Error((answer?.[0] ?? answer)?.message ?? `The gateway answered with status ${response.status}.`);
}

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 */
async function json(method, path, body) {
  return (await request(method, path, body)).json();
}

/**
 * @param {Collection} collection
 * @param {string} key
 */
function pathOf(collection, key) {
  return `${collection}/${encodeURIComponent(key)}`;
}

/** @type {() => Promise<Session>} */
export const getSession = () => json("GET", "session");

/** @type {(token: string) => Promise<Session>} */
export const logIn = (token) => json("POST", "session", { token });

/** @type {() => Promise<Session>} */
export const logOut = () => json("DELETE", "session");

/** @type {(collection: Collection, key: string) => Promise<Detail>} */
export const getDetail = (collection, key) => json("GET", pathOf(collection, key));

/** @type {(collection: Collection, key: string, values: Record<string, unknown>) => Promise<Result[]>} */
export const setValues = (collection, key, values) => json("POST", `${pathOf(collection, key)}/set`, values);

/** @type {(key: string) => Promise<unknown>} */
export const readAgain = (key) => request("POST", `${pathOf("displays", key)}/get`);

/** @type {(key: string) => Promise<History>} */
export const getHistory = (key) => json("GET", `${pathOf("displays", key)}/history`);

/** @type {(key: string, after: number) => Promise<Frame[]>} */
export const getFrames = (key, after) => json("GET", `${pathOf("displays", key)}/frames?after=${after}`);

/** @type {(key: string) => Promise<Blob>} */
export const getReport = async (key) => (await request("GET", `${pathOf("displays", key)}/report`)).blob();

/** @type {(settings: Settings) => Promise<Display>} */
export const addDisplay = (settings) => json("POST", "displays", settings);

/** @type {(key: string, settings: Settings) => Promise<unknown>} */
export const editDisplay = (key, settings) => json("PUT", pathOf("displays", key), settings);

/** @type {(key: string) => Promise<unknown>} */
export const removeDisplay = (key) => request("DELETE", pathOf("displays", key));

/** @type {() => Promise<Ports>} */
export const getPorts = () => json("GET", "ports");

/** @type {(scan: ScanRequest) => Promise<unknown>} */
export const startScan = (scan) => json("POST", "scan", scan);

/** @type {() => Promise<unknown>} */
export const stopScan = () => json("DELETE", "scan");
