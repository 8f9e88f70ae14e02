// Finds and closes the tabs that show an app, and keeps a window open for the receipt.

import { clearOwnStorage, emptyPage, ownSite, runIn } from "./inpage.js";
import { learnIfCovered } from "./learn.js";
import { allSites, appSites } from "./look.js";
import { setClean } from "./memory.js";
import { isFirefox, originOf } from "./sites.js";

/** @typedef {import("./look.js").Reach} Reach */
/** @typedef {chrome.tabs.Tab & {id: number, sites: string[], cookieStoreId?: string}} Tab */

const BLANK = "about:blank";
/** A page that does not let go within this time is reported as left. */
const CLOSE_MS = 3000;

/** @type {Set<number>} Blank tabs that keep a window open. */
const keepers = new Set();

/**
 * What is noted of the tabs that have been to the realm or an app. It lasts until the browser quits.
 * @returns {Promise<{usedTabs: number[], usedPrivate: boolean}>}
 */
export async function usedTabs() {
  return chrome.storage.session.get({ usedTabs: [], usedPrivate: false });
}

/**
 * On a busy machine a pop-up can sign in and close before it is asked about.
 * @param {number} tabID
 */
export async function mayBeInPopUp(tabID) {
  const tab = await chrome.tabs.get(tabID).catch(() => undefined);
  const window = tab && (await chrome.windows.get(tab.windowId).catch(() => undefined));
  return window === undefined || window.type === "popup";
}

/** @type {any} Firefox keeps a value with a tab, across a restart too. */
const tabValues = chrome.sessions;

/** @param {number} tabID */
export async function noteUse(tabID) {
  await setClean(false);
  await tabValues.setTabValue?.(tabID, "used", true).catch(() => {});
  /** @type {{incognito?: boolean, cookieStoreId?: string}} */
  const tab = await chrome.tabs.get(tabID).catch(() => ({}));
  const used = await usedTabs();
  await chrome.storage.session.set({ usedTabs: [...new Set([...used.usedTabs, tabID])], usedPrivate: used.usedPrivate || !!tab.incognito });
  if (tab.cookieStoreId?.startsWith("firefox-container")) {
    const { usedStores } = await chrome.storage.local.get({ usedStores: [] });
    await chrome.storage.local.set({ usedStores: [...new Set([.../** @type {string[]} */ (usedStores), tab.cookieStoreId])] });
  }
}

/**
 * Adds the sites of the tab's page and its frames.
 * @param {Tab} tab
 * @returns {Promise<Tab>}
 */
async function withSites(tab) {
  const frames = await chrome.webNavigation.getAllFrames({ tabId: tab.id }).catch(() => null);
  const urls = [tab.url, tab.pendingUrl, ...(frames ?? []).map((frame) => frame.url)];
  if ((tab.url || BLANK) === BLANK && !tab.discarded && !keepers.has(tab.id)) {
    urls.push(await runIn({ tabId: tab.id }, ownSite)); // a blank page that a site has opened and filled is that site's
  }
  return { ...tab, sites: [...new Set(urls.map(originOf).filter(Boolean))] };
}

/** Every tab, with its sites. */
export async function allTabs() {
  const tabs = /** @type {Tab[]} */ (await chrome.tabs.query({}));
  return Promise.all(tabs.map(withSites));
}

/**
 * The tabs that show an app, the realm or a provider, frame an app, or are a blank page that such a tab has opened and may have filled.
 * @param {Reach} reach
 */
export async function appTabs(reach) {
  const tabs = (await allTabs()).filter((tab) => !keepers.has(tab.id) || tab.sites.length > 0);
  if (reach.all) {
    return tabs;
  }
  for (const site of new Set(tabs.flatMap((tab) => tab.sites))) {
    await learnIfCovered(site);
  }
  const apps = appSites(reach);
  const ours = allSites(reach);
  const showing = tabs.filter((tab) => ours.has(originOf(tab.url)) || tab.sites.some((site) => apps.has(site)));
  const isTheirPopUp = (/** @type {Tab} */ tab) => tab.sites.length === 0 && showing.some((opener) => opener.id === tab.openerTabId);
  return [...showing, ...tabs.filter((tab) => (tab.url || BLANK) === BLANK && isTheirPopUp(tab))];
}

/** @param {number} [windowId] With none, it opens a window. */
async function openKeeper(windowId) {
  const tab = windowId === undefined ? (await chrome.windows.create({ url: BLANK }))?.tabs?.[0] : await chrome.tabs.create({ windowId, url: BLANK });
  keepers.add(tab?.id ?? chrome.tabs.TAB_ID_NONE);
}

/**
 * Puts another tab in front of each doomed one, since Firefox will not discard the one in front. The browser
 * also quits with its last window, and a private session is lost with its last.
 * @param {Tab[]} doomed
 */
async function bringOthersForward(doomed) {
  const isDoomed = (/** @type {chrome.tabs.Tab} */ tab) => doomed.some((other) => other.id === tab.id);
  const windows = await chrome.windows.getAll({ populate: true, windowTypes: ["normal"] });
  for (const window of windows.filter((w) => w.tabs?.some((tab) => tab.active && isDoomed(tab)))) {
    const survivor = window.tabs?.findLast((tab) => !isDoomed(tab));
    if (survivor) {
      await chrome.tabs.update(survivor.id, { active: true });
    } else {
      await openKeeper(window.id);
    }
  }
  if (doomed.length > 0 && windows.every((window) => window.incognito)) {
    await openKeeper();
  }
}

/**
 * A discarded page cannot ask "Leave site?". Chromium may give the tab a new id. Firefox
 * will not discard a page that would ask, so that one is emptied first.
 * @param {Tab} tab
 */
async function remove(tab) {
  const discarded = await chrome.tabs.discard(tab.id).catch(() => undefined);
  const id = discarded?.id ?? tab.id;
  const now = await chrome.tabs.get(id).catch(() => undefined);
  if (now && !now.discarded && tab.sites.length > 0) {
    await runIn({ tabId: id, allFrames: true }, emptyPage);
  }
  await chrome.tabs.remove(id).catch(() => {});
}

/** @param {Tab[]} doomed */
export async function removeAll(doomed) {
  const tooLong = new Promise((resolve) => setTimeout(resolve, CLOSE_MS));
  await Promise.race([Promise.all(doomed.map(remove)), tooLong]);
}

/**
 * An app in another site's frame has storage of its own there, which Chromium's browsingData leaves.
 * @param {Tab} tab
 * @param {Set<string>} apps
 */
async function clearFramedApps(tab, apps) {
  const frames = apps.has(originOf(tab.url)) ? [] : await chrome.webNavigation.getAllFrames({ tabId: tab.id }).catch(() => null);
  const frameIds = (frames ?? []).filter((frame) => apps.has(originOf(frame.url))).map((frame) => frame.frameId);
  if (frameIds.length > 0) {
    await runIn({ tabId: tab.id, frameIds }, clearOwnStorage);
  }
}

/**
 * A tab that Firefox has restored and not loaded keeps the sessionStorage of the pages behind its Back button,
 * where no API reaches. One that has been to an app is opened anew.
 */
export async function renewRestoredTabs() {
  const unloaded = isFirefox ? await chrome.tabs.query({ discarded: true }) : [];
  for (const tab of /** @type {Tab[]} */ (unloaded)) {
    if (await tabValues.getTabValue(tab.id, "used")) {
      const { url, windowId, index, pinned, cookieStoreId } = tab;
      const same = { url, windowId, index, pinned, cookieStoreId, active: false };
      await chrome.tabs.create(same).catch(() => {}); // Firefox's own pages cannot be opened
      await chrome.tabs.remove(tab.id);
    }
  }
}

/**
 * The verb that closes the apps' tabs.
 * @param {Reach} reach
 */
export async function close(reach) {
  const doomed = await appTabs(reach);
  const apps = appSites(reach);
  await Promise.all(doomed.map((tab) => clearFramedApps(tab, apps)));
  await bringOthersForward(doomed);
  await removeAll(doomed);
  return { closed: doomed.length };
}

/** Closes the blank tabs that are not needed to keep the browser running. */
export async function dropSpareKeepers() {
  const tabs = (await allTabs()).filter((tab) => !tab.incognito);
  const spare = tabs.filter((tab) => keepers.has(tab.id) && tab.sites.length === 0);
  await removeAll(spare.length === tabs.length ? spare.slice(1) : spare);
}

/**
 * The verb that shows the receipt, which Signoff serves on loopback.
 * @param {{url: string}} args
 */
export async function show({ url }) {
  const tabs = (await allTabs()).filter((tab) => !tab.incognito);
  const keeper = tabs.find((tab) => keepers.has(tab.id) && tab.sites.length === 0);
  keepers.clear();
  if (keeper) {
    await chrome.tabs.update(keeper.id, { url, active: true });
  } else if (tabs.length > 0) {
    await chrome.tabs.create({ url, windowId: (tabs.findLast((tab) => tab.active) ?? tabs[0]).windowId });
  } else {
    await chrome.windows.create({ url });
  }
}

/** Ends the private session, whose storage no API can clear. */
export async function closePrivateWindows() {
  const tabs = await allTabs();
  if (tabs.length > 0 && tabs.every((tab) => tab.incognito)) {
    await openKeeper();
  }
  await bringOthersForward(tabs.filter((tab) => tab.incognito && tab.sites.length > 0));
  await removeAll(tabs.filter((tab) => tab.incognito && tab.sites.length > 0));
  await removeAll((await allTabs()).filter((tab) => tab.incognito));
}
