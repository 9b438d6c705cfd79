// Holds the key to this tab's work in the tab's own storage, and hands it back after a reload. See reloads.py.

import { heardUpTo, isEmpty, sendBy } from "./outbox.js";
import { APP_ROOT, keep, recall, WAS_NAVIGATED_TO } from "./tab_storage.js";
import { forgetTyping } from "./typed_boxes.js";

/**
 * @typedef {{key: string, answered: boolean, waiting: boolean, cookie: string}} Greeting  At the start of a run.
 * @typedef {{key: string, hasWork: boolean, lastMessage: number, timesForgotten: number}} Report  At its end.
 */

/** @type {?{key: string, hadWork: boolean}} */
let held = recall("tab");
/** @type {?Report} */
let report = null;
let isFirstSession = true;
let onReconnection = () => {};

const CONNECTION = "data-test-connection-state";
new MutationObserver(() => {
  if (document.querySelector(`[${CONNECTION}=CONNECTED]`)) onReconnection();
}).observe(document.body, { subtree: true, attributeFilter: [CONNECTION] });

/** @param {Greeting} greeting @param {(name: string, value: unknown) => void} setStateValue */
function greet({ key, answered, waiting, cookie }, setStateValue) {
  const isNewSession = held?.key !== key;
  if (isNewSession && !answered && (held || waiting)) {
    // A later session of the same page follows a lost connection, after which the user expects all as it was.
    const reloaded = !isFirstSession || !WAS_NAVIGATED_TO;
    setStateValue("earlier", { to: key, key: "", ...held, reloaded, wasEditing: !isEmpty() });
    return;
  }
  isFirstSession = false;
  held = { key, hadWork: held?.hadWork ?? false };
  if (keep("tab", held)) {
    // biome-ignore lint/suspicious/noDocumentCookie: cookieStore needs HTTPS, which a classroom server may lack.
    document.cookie = `${cookie}=1; path=${APP_ROOT}; SameSite=Strict`;
  }
  sendBy((messages) => setStateValue("outbox", { to: key, messages }), isNewSession);
  noteReport();
  // Streamlit reconnects to a restarted server without a word, and goes on showing what that server does not have.
  onReconnection = () => setStateValue("reconnected", Date.now());
}

/** A report counts only once the session that sent it has this tab's work. */
function noteReport() {
  if (!report || report.key !== held?.key) return;
  held = { key: report.key, hadWork: report.hasWork };
  keep("tab", held);
  heardUpTo(report.lastMessage);
}

/** @param {import("./types.js").Component<Greeting | Report>} component */
export default function ({ data, setStateValue }) {
  if ("cookie" in data) {
    greet(data, setStateValue);
    return;
  }
  if (data.key === report?.key && data.timesForgotten > report.timesForgotten) forgetTyping();
  report = data;
  noteReport();
}
