// Takes a background tab through a logout page, which needs frames and scripts, and closes it again.

import { isFirefox } from "./sites.js";

/** How long a page must rest before it is taken to wait for a person. */
const REST_MS = 1000;

/** How long a firewall's refusal may stay, since it may be a check for robots that the page goes on to pass. */
const CHALLENGE_MS = 4000;

/** How long after a page has loaded its status may still be heard. Firefox can tell of the two in either order. */
const STATUS_MS = 2000;

/** Signoff's own way in, which is a page if it has a form to post. */
const RELAY = /^http:\/\/127\.0\.0\.1:\d+\/go\//;

/** @type {Set<number>} */
const ownTabs = new Set();

/** @param {number} tabID */
export const isOwnTab = (tabID) => ownTabs.has(tabID);

/**
 * A background tab that uses a jar's cookies.
 * @param {string} jar
 * @param {string} url
 */
async function openTab(jar, url) {
  const stores = await chrome.cookies.getAllCookieStores();
  const neighbour = stores.find((store) => store.id === jar)?.tabIds[0];
  const windows = await chrome.windows.getAll({ windowTypes: ["normal"] });
  const isPrivate = neighbour !== undefined && (await chrome.tabs.get(neighbour)).incognito;
  const window = windows.find((w) => w.incognito === isPrivate) ?? (await chrome.windows.create({ url: "about:blank", incognito: isPrivate }));
  const container = isFirefox && jar !== "" ? { cookieStoreId: jar } : {};
  const tab = await chrome.tabs.create({ url, active: false, windowId: window?.id, ...container });
  return /** @type {number} */ (tab.id);
}

/**
 * Whether the page that ends a trip shows that the logout was taken. One that is done may well lead on to a demand to sign in.
 * @param {number} status
 * @param {boolean} wasRedirected
 */
function isTaken(status, wasRedirected) {
  const demandsSignIn = status === 401 || status === 403;
  return status < 400 || (wasRedirected && demandsSignIn);
}

/**
 * The verb. It ends when the tab is sent to `until`, where nothing listens; with no `until`, when the page has loaded.
 * With `asks`, a page that rests is shown to the person.
 * @param {{url: string, until?: string, jar: string, asks?: boolean, timeout_ms: number}} args
 * @returns {Promise<{returned: boolean, direct?: boolean, query?: string}>}
 */
export async function visit({ url, until, jar, asks, timeout_ms }) {
  /** @type {PromiseWithResolvers<number>} */
  const { promise: opened, resolve: noteOpened } = Promise.withResolvers();
  /**
   * The tab's first events can come before its id, so each waits for that.
   * @template {{tabId: number, frameId: number}} Event
   * @param {(event: Event) => void} handle
   * @returns {(event: Event) => undefined}
   */
  const inTab = (handle) => (event) => {
    opened.then((tabID) => {
      const isTabsOwnPage = event.tabId === tabID && event.frameId === 0;
      if (isTabsOwnPage) {
        handle(event);
      }
    });
  };
  /** @type {PromiseWithResolvers<{returned: boolean, direct?: boolean, query?: string}>} */
  const { promise: outcome, resolve: finish } = Promise.withResolvers();
  const timers = [setTimeout(() => finish({ returned: false }), timeout_ms)];
  let metPage = false;
  let wasRedirected = false;
  /** @type {number | undefined} */
  let latestStatus;
  let hasLoaded = false;

  /** A trip with no way back needs both its page and that page's status. */
  const judgePage = () => {
    if (hasLoaded && latestStatus !== undefined) {
      finish({ returned: isTaken(latestStatus, wasRedirected) });
    }
  };

  /** @param {{tabId: number, frameId: number, url: string, redirectUrl?: string}} event */
  const moved = (event) => {
    const to = event.redirectUrl ?? event.url;
    wasRedirected ||= event.redirectUrl !== undefined;
    if (until && to.startsWith(until)) {
      finish({ returned: true, direct: !metPage, query: new URL(to).search.slice(1) });
    }
  };
  /** @param {{tabId: number, frameId: number, url: string}} event */
  const isPage = (event) => event.url.startsWith("http") && !RELAY.test(event.url);
  /** @param {{tabId: number, frameId: number, url: string}} event */
  const committed = (event) => {
    moved(event); // all that Firefox says when a script goes to a refused port
    metPage ||= isPage(event);
  };
  /** @param {{tabId: number, frameId: number, url: string}} event */
  const loaded = (event) => {
    if (isPage(event) && !until) {
      hasLoaded = true;
      timers.push(setTimeout(() => finish({ returned: false }), STATUS_MS));
      judgePage();
    } else if (isPage(event) && asks) {
      timers.push(setTimeout(() => chrome.tabs.update(event.tabId, { active: true }), REST_MS));
    }
  };
  /** @param {chrome.webRequest.OnErrorOccurredDetails} event */
  const failed = (event) => {
    moved(event);
    const wasReplaced = /ABORT/.test(event.error);
    if (!wasReplaced) {
      finish({ returned: false });
    }
  };
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let refusalTimer;
  /** @param {{tabId: number, frameId: number, statusCode: number}} event */
  const answered = ({ statusCode }) => {
    latestStatus = statusCode;
    judgePage();
    clearTimeout(refusalTimer);
    const isRefusal = statusCode >= 400 && statusCode < 500;
    if (until && isRefusal) {
      refusalTimer = setTimeout(() => finish({ returned: false }), CHALLENGE_MS);
    }
  };

  const on = { moved: inTab(moved), failed: inTab(failed), answered: inTab(answered), committed: inTab(committed), loaded: inTab(loaded) };
  /** @type {chrome.webRequest.RequestFilter} */
  const filter = { urls: ["http://*/*", "https://*/*"], types: ["main_frame"] };
  chrome.webRequest.onBeforeRedirect.addListener(on.moved, filter);
  chrome.webRequest.onErrorOccurred.addListener(on.failed, filter);
  chrome.webRequest.onResponseStarted.addListener(on.answered, filter);
  chrome.webNavigation.onBeforeNavigate.addListener(on.moved);
  chrome.webNavigation.onCommitted.addListener(on.committed);
  chrome.webNavigation.onCompleted.addListener(on.loaded);
  let tabID = chrome.tabs.TAB_ID_NONE;
  try {
    tabID = await openTab(jar, url);
    ownTabs.add(tabID);
    noteOpened(tabID);
    return await outcome;
  } finally {
    timers.forEach(clearTimeout);
    chrome.webRequest.onBeforeRedirect.removeListener(on.moved);
    chrome.webRequest.onErrorOccurred.removeListener(on.failed);
    chrome.webRequest.onResponseStarted.removeListener(on.answered);
    chrome.webNavigation.onBeforeNavigate.removeListener(on.moved);
    chrome.webNavigation.onCommitted.removeListener(on.committed);
    chrome.webNavigation.onCompleted.removeListener(on.loaded);
    if (ownTabs.has(tabID)) {
      await chrome.tabs.remove(tabID).catch(() => {}); // the person may have closed it
    }
  }
}
