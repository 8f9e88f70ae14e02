// Says what this browser holds of the realm and its apps. No cookie's value is in the answer.

import { entries, knowledge, realm, realmSite, sitesToClearByHeader } from "./memory.js";
import { setAsideIDs } from "./requests.js";
import { hostOf, isFirefox, reaches, withTwin } from "./sites.js";
import { appTabs } from "./tabs.js";

const USUAL_STORE = isFirefox ? "firefox-default" : "0";

/**
 * What a verb is about.
 * @typedef {object} Reach
 * @property {string[]} [sites] Apps' sites that Signoff knows of, besides those that were learnt here.
 * @property {boolean} [all] Every site.
 */

/** @param {Reach} reach */
export function appSites(reach) {
  const sites = [...entries("app").map((entry) => entry.value), ...(reach.sites ?? [])];
  return new Set(sites.filter(Boolean).flatMap(withTwin));
}

/**
 * The apps' sites, the realm's and its providers'.
 * @param {Reach} reach
 */
export function allSites(reach) {
  const others = [realmSite(), ...entries("provider").map((entry) => entry.value)];
  return new Set([...appSites(reach), ...others.filter(Boolean)]);
}

/** @param {chrome.cookies.Cookie} cookie */
export function isRealmCookie(cookie) {
  const issuer = URL.parse(`${realm().issuer}/`);
  return issuer !== null && reaches(cookie, issuer.hostname) && issuer.pathname.startsWith(cookie.path);
}

/** The ids of the cookie stores: the usual one first, then those of private windows and Firefox's containers. */
async function storeIDs() {
  const ids = [USUAL_STORE];
  ids.push(...(await chrome.cookies.getAllCookieStores()).map((store) => store.id));
  // A container with no open tab is not listed, and only a permission that turns containers on would list it.
  const { usedStores } = await chrome.storage.local.get({ usedStores: [] });
  return [...new Set([...ids, .../** @type {string[]} */ (usedStores)])];
}

/** Every cookie of every store, those of frames too. */
async function allCookies() {
  const everyPartition = isFirefox ? { partitionKey: {}, firstPartyDomain: null } : { partitionKey: {} };
  const cookies = [];
  for (const storeId of await storeIDs()) {
    cookies.push(...(await chrome.cookies.getAll({ storeId, ...everyPartition })));
  }
  return cookies;
}

/**
 * The cookies that the browser would send to any of the sites.
 * @param {Reach} reach
 */
export async function heldCookies(reach) {
  const hosts = [...allSites(reach)].map(hostOf);
  const cookies = await allCookies();
  return cookies.filter((cookie) => reach.all || hosts.some((host) => reaches(cookie, host)));
}

/** @param {chrome.cookies.Cookie[]} cookies */
export function sessionCookies(cookies) {
  return cookies.filter((cookie) => cookie.name.startsWith("KEYCLOAK_IDENTITY") && isRealmCookie(cookie));
}

/**
 * A store's id as Signoff knows it.
 * @param {string} storeId
 */
export const jarOf = (storeId) => (storeId === USUAL_STORE ? "" : storeId);

/**
 * The private windows' and containers' jars that have a site's cookies, for each site that has any there.
 * @param {Set<string>} sites
 * @param {chrome.cookies.Cookie[]} cookies
 */
function otherJars(sites, cookies) {
  const elsewhere = cookies.filter((cookie) => cookie.storeId !== USUAL_STORE);
  /** @type {Record<string, string[]>} */
  const bySite = {};
  for (const site of sites) {
    const stores = elsewhere.filter((cookie) => reaches(cookie, hostOf(site))).map((cookie) => cookie.storeId);
    if (stores.length > 0) {
      bySite[site] = [...new Set(stores)];
    }
  }
  return bySite;
}

/** @param {Reach} reach */
export async function look(reach) {
  const cookies = await heldCookies(reach);
  const tabs = await appTabs(reach);
  const signedIn = new Set(sessionCookies(cookies).map((cookie) => jarOf(cookie.storeId)));
  const known = new Set([...entries("app").map((entry) => entry.value), ...(reach.sites ?? [])].filter(Boolean));
  const isOpen = (/** @type {string} */ site) =>
    tabs.some((tab) => tab.sites.includes(site)) || cookies.some((cookie) => reaches(cookie, hostOf(site)));
  return {
    knows: knowledge(),
    sees_private: await chrome.extension.isAllowedIncognitoAccess(),
    jars: [...signedIn],
    set_aside: await setAsideIDs(),
    open_sites: [...known].filter(isOpen),
    other_jars: otherJars(known, cookies),
    storage_left: sitesToClearByHeader().length > 0,
    tabs: tabs.length,
    cookies: cookies.length,
  };
}
