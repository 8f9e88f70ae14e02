// Takes the realm and its apps out of the browser, and looks again.

import { allSites, heldCookies, look } from "./look.js";
import { noteStorageCleared, setClean, sitesToClearByHeader } from "./memory.js";
import { clearByHeader, setAside } from "./requests.js";
import { isFirefox } from "./sites.js";
import { close, closePrivateWindows, dropSpareKeepers, renewRestoredTabs, usedTabs } from "./tabs.js";

/** @typedef {import("./look.js").Reach} Reach */

/** A request that was under way can set a cookie after the first round. */
const ROUNDS = 3;

/**
 * Chromium's removal by origin would take the cookies of every sibling host too.
 * @param {chrome.cookies.Cookie & {firstPartyDomain?: string}} cookie
 */
function removeCookie(cookie) {
  const { name, storeId, partitionKey, firstPartyDomain } = cookie;
  const url = `${cookie.secure ? "https" : "http"}://${cookie.domain.replace(/^\./, "")}${cookie.path}`;
  const details = { url, name, storeId, partitionKey };
  return chrome.cookies.remove(isFirefox ? Object.assign(details, { firstPartyDomain }) : details);
}

/** @param {Reach} reach */
async function clearStorage(reach) {
  const kinds = { serviceWorkers: true, localStorage: true, indexedDB: true };
  const more = isFirefox ? {} : { cacheStorage: true, fileSystems: true };
  if (reach.all) {
    await chrome.browsingData.remove({}, { ...kinds, ...more, cookies: true, history: true, downloads: true, formData: true });
    return;
  }
  const origins = [...allSites(reach)];
  // On an unusual port, Firefox finds localStorage only by host and port.
  const hostnames = origins.flatMap((site) => [new URL(site).hostname, new URL(site).host]);
  const where = /** @type {chrome.browsingData.RemovalOptions} */ (isFirefox ? { hostnames } : { origins });
  await chrome.browsingData.remove(where, { ...kinds, ...more });
}

/**
 * A site that does not answer stays on the list, and the next look names it.
 * @param {Reach} reach
 */
async function clearWhatFirefoxMisses(reach) {
  const sites = isFirefox ? new Set([...sitesToClearByHeader(), ...(await look(reach)).open_sites]) : [];
  await Promise.allSettled([...sites].map((site) => clearByHeader(site).then(() => noteStorageCleared(site))));
}

/** Firefox would bring a closed tab back with its sessionStorage. */
async function forgetClosedTabs() {
  /** @type {any} */
  const sessions = chrome.sessions;
  if (!sessions.forgetClosedTab) {
    return;
  }
  // The list has a limit, and a closed window has closed tabs of its own.
  for (let closed = await sessions.getRecentlyClosed(); closed.length > 0; closed = await sessions.getRecentlyClosed()) {
    for (const { tab, window } of closed) {
      await (tab ? sessions.forgetClosedTab(tab.windowId, tab.sessionId) : sessions.forgetClosedWindow(window.sessionId));
    }
  }
}

/** @param {Reach} reach */
async function privateWindowsWereUsed(reach) {
  const privateTabs = (await chrome.tabs.query({})).filter((tab) => tab.incognito).map((tab) => tab.id);
  if (privateTabs.length === 0) {
    return false;
  }
  const stores = await chrome.cookies.getAllCookieStores();
  const privateStores = stores.filter((store) => store.tabIds.some((id) => privateTabs.includes(id))).map((store) => store.id);
  const hasCookies = (await heldCookies(reach)).some((cookie) => privateStores.includes(cookie.storeId));
  return !!reach.all || hasCookies || (await usedTabs()).usedPrivate;
}

/** @param {Reach} reach */
async function clearOnce(reach) {
  await close(reach);
  if (await privateWindowsWereUsed(reach)) {
    await closePrivateWindows();
  }
  await renewRestoredTabs();
  await dropSpareKeepers();
  await clearStorage(reach);
  await Promise.all((await heldCookies(reach)).map(removeCookie));
  // By origin or by host name, both browsers miss pages.
  await chrome.browsingData.removeCache({});
  await forgetClosedTabs();
}

/**
 * The verb. With set_aside, the realm's cookies are first kept in memory under that name, for a sign-out that is not finished.
 * @param {Reach & {set_aside?: string}} args
 */
export async function clear(args) {
  if (args.set_aside) {
    await setAside(args.set_aside, await heldCookies(args));
  }
  await close(args);
  await clearWhatFirefoxMisses(args); // first, since an answer can set a cookie
  for (let round = 0; round < ROUNDS; round++) {
    await clearOnce(args);
    const left = await look(args);
    const privateIsLeft = await privateWindowsWereUsed(args);
    if (left.tabs === 0 && left.cookies === 0 && !privateIsLeft) {
      await chrome.storage.session.remove(["usedTabs", "usedPrivate"]);
      await setClean(true);
      break;
    }
    await setClean(false);
  }
  return look(args);
}
