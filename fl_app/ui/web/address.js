// Writes the page's address in place. Streamlit's own way adds a history entry each time, which traps Back.
// The address has two parts: the page's own parameters, from the server, and the bookmark of its player.

/** @typedef {Record<string, string>} Parameters */

/** Null until the page has said what it shows. @type {?{path: string, query: Parameters, linked: Parameters}} */
let page = null;
/** The state of the page's player, and the part of it that the address needs. @type {?{owner: object, path: string, bookmark: Parameters, brief: Parameters}} */
let player = null;

/** Dispatches "change" whenever the address or the bookmark may have changed. */
export const changes = new EventTarget();

/** The player's bookmark or, until the player has opened, the one that the link brought. */
export function currentBookmark() {
  return player?.bookmark ?? page?.linked ?? {};
}

/** @param {object} owner @param {Parameters} bookmark @param {Parameters} brief  The same without its defaults. */
export function setBookmark(owner, bookmark, brief) {
  player = { owner, path: location.pathname, bookmark, brief };
  write();
}

/** @param {object} owner */
export function dropBookmark(owner) {
  if (player?.owner !== owner) return;
  player = null;
  write();
}

function write() {
  // Streamlit changes the path before it takes the last page's components away.
  if (page?.path !== location.pathname) return;
  const query = new URLSearchParams({ ...page.query, ...(player?.brief ?? page.linked) });
  const search = query.size ? `?${query}`.replaceAll("%2C", ",") : "";
  if (search !== location.search) {
    history.replaceState(history.state, "", location.pathname + search);
    // Community Cloud shows the app in a frame, and copies this message of Streamlit's to the address bar.
    if (window.parent !== window)
      window.parent.postMessage({ stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: search }, location.origin);
  }
  changes.dispatchEvent(new Event("change"));
}

/** @param {import("./types.js").Component<{query: Parameters, linked: Parameters}>} component */
export default function ({ data: { query, linked } }) {
  if (player?.path !== location.pathname) player = null;
  page = { path: location.pathname, query, linked };
  write();
}
