// Requests that need no tab. Of a response, Signoff gets the status, or the query that Keycloak sends to its callback.

import { isRealmCookie, jarOf, sessionCookies } from "./look.js";
import { isInRealm } from "./memory.js";
import { visit } from "./visit.js";

const ASIDE = "aside:";
/** A session lasts 10 hours on a default realm. */
const ASIDE_MS = 24 * 3600_000;

const CLEAR_BY_HEADER_MS = 3000;

let lastRuleID = 0;

/**
 * The realm's cookies as a Cookie header for each jar. storage.session is in memory, and ends with the browser.
 * @returns {Promise<Record<string, {header: string, at: number}>>}
 */
async function readAside() {
  const { aside } = await chrome.storage.session.get({ aside: {} });
  const all = Object.entries(/** @type {Record<string, {header: string, at: number}>} */ (aside));
  return Object.fromEntries(all.filter(([, kept]) => Date.now() - kept.at < ASIDE_MS));
}

export async function setAsideIDs() {
  return Object.keys(await readAside());
}

/**
 * @param {string} name
 * @param {chrome.cookies.Cookie[]} cookies
 */
export async function setAside(name, cookies) {
  const aside = await readAside();
  for (const { storeId } of sessionCookies(cookies)) {
    const realms = cookies.filter((cookie) => cookie.storeId === storeId && isRealmCookie(cookie));
    aside[`${ASIDE}${name}:${jarOf(storeId)}`] ??= { header: realms.map((c) => `${c.name}=${c.value}`).join("; "), at: Date.now() };
  }
  await chrome.storage.session.set({ aside });
}

/**
 * The verb that drops what was set aside.
 * @param {{set_aside: string}} args
 */
export async function forget({ set_aside }) {
  const kept = Object.entries(await readAside()).filter(([id]) => !id.startsWith(`${ASIDE}${set_aside}:`));
  await chrome.storage.session.set({ aside: Object.fromEntries(kept) });
}

/** @param {Record<string, string> | undefined} headers */
function changesOf(headers) {
  return headers && Object.entries(headers).map(([header, value]) => ({ header, value, operation: /** @type {const} */ ("set") }));
}

/**
 * As send, with headers that fetch itself cannot set.
 * @param {string} url
 * @param {RequestInit} init
 * @param {{request?: Record<string, string>, response?: Record<string, string>}} headers
 */
async function sendWithHeaders(url, init, headers) {
  const id = ++lastRuleID;
  /** @type {chrome.declarativeNetRequest.Rule} */
  const rule = {
    id,
    action: { type: "modifyHeaders", requestHeaders: changesOf(headers.request), responseHeaders: changesOf(headers.response) },
    condition: { urlFilter: `|${url}|`, initiatorDomains: [new URL(chrome.runtime.getURL("")).host] },
  };
  await chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds: [id], addRules: [rule] });
  try {
    return await send(url, init);
  } finally {
    await chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds: [id] });
  }
}

/**
 * A fetch that follows no redirect.
 * @param {string} url
 * @param {RequestInit} init
 * @returns {Promise<{status: number, location: string}>}
 */
async function send(url, init) {
  // fetch hides a redirect's status and address, which webRequest shows.
  /** @type {(answer: {status: number, location: string}) => void} */
  let heard = () => {};
  const answered = new Promise((resolve) => (heard = resolve));
  const listener = (/** @type {chrome.webRequest.OnHeadersReceivedDetails} */ response) => {
    const location = response.responseHeaders?.find((header) => header.name.toLowerCase() === "location")?.value ?? "";
    if (response.url === url && response.tabId < 0) {
      heard({ status: response.statusCode, location });
    }
    return undefined;
  };
  chrome.webRequest.onHeadersReceived.addListener(listener, { urls: ["http://*/*", "https://*/*"], types: ["xmlhttprequest"] }, ["responseHeaders"]);
  try {
    const response = await fetch(url, { ...init, redirect: "manual", cache: "no-store" });
    await response.body?.cancel();
    const unseen = new Promise((resolve) => setTimeout(resolve, 1000, { status: 302, location: "" }));
    return response.type === "opaqueredirect" ? await Promise.race([answered, unseen]) : { status: response.status, location: "" };
  } finally {
    chrome.webRequest.onHeadersReceived.removeListener(listener);
  }
}

/**
 * The verb for a silent sign-in. Its code is of no use without the verifier, which stays in Signoff.
 * @param {{url: string, until: string, jar: string, timeout_ms: number}} args
 */
export async function ask(args) {
  const { url, until, jar } = args;
  if (!isInRealm(url)) {
    throw new Error("that address is not the realm's");
  }
  if (jar !== "" && !jar.startsWith(ASIDE)) {
    return visit(args); // only a tab can use a private window's cookies, or a container's
  }
  const signal = AbortSignal.timeout(args.timeout_ms);
  const kept = (await readAside())[jar];
  const answer =
    jar === ""
      ? await send(url, { credentials: "include", signal })
      : await sendWithHeaders(url, { credentials: "omit", signal }, { request: { Cookie: kept.header } });
  const returned = answer.location.startsWith(until);
  return { returned, direct: true, query: returned ? new URL(answer.location).search.slice(1) : "" };
}

/**
 * The verb for an app's own logout, or its probe. It is sent as the app's own page would send it.
 * @param {{url: string, method: string, csrf_cookie?: string, csrf_header?: string, timeout_ms: number}} args
 */
export async function request(args) {
  const { href, origin } = new URL(args.url);
  /** @type {Record<string, string>} */
  const headers = { Accept: "text/html,*/*" };
  if (args.csrf_cookie && args.csrf_header) {
    const cookie = await chrome.cookies.get({ url: href, name: args.csrf_cookie });
    headers[args.csrf_header] = cookie?.value ?? "";
  }
  /** @type {RequestInit} */
  const init = { method: args.method, headers, credentials: "include", signal: AbortSignal.timeout(args.timeout_ms) };
  const asOwnPage = { Origin: origin, Referer: `${origin}/`, "Sec-Fetch-Site": "same-origin" };
  const { status } = args.method === "GET" ? await send(href, init) : await sendWithHeaders(href, init, { request: asOwnPage });
  return { status };
}

/**
 * Has Firefox drop a site's Cache API and its private files, which its browsingData misses. It does
 * that when a response from the site says Clear-Site-Data, so this needs any answer from there.
 * @param {string} site
 */
export async function clearByHeader(site) {
  /** @type {RequestInit} */
  const init = { method: "HEAD", credentials: "include", signal: AbortSignal.timeout(CLEAR_BY_HEADER_MS) };
  await sendWithHeaders(`${site}/favicon.ico`, init, { response: { "Clear-Site-Data": '"storage"' } });
}
