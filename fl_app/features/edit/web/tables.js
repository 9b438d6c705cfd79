// The bridge between Streamlit and the grids. Streamlit calls it again whenever a table changes.

import { Grid } from "./grid.js";
import { Sheet } from "./sheet.js";

/** @import {Message, Table} from "./sheet.js" */

/** @type {Map<HTMLElement, Grid>} */
const grids = new Map();
/** @type {(message: object) => Message} */
let post;
let undoKey = "";

/** Both tables hear every message, since Undo takes back the last edit of either. @param {object} message */
function send(message) {
  const posted = post(message);
  for (const grid of grids.values()) {
    grid.sheet.expect(posted);
    grid.refresh();
  }
}

function finishTyping() {
  for (const grid of grids.values()) grid.commit();
}

/** Sent as Streamlit sends a click, Undo could overtake an edit, or be overtaken by one. @param {MouseEvent} event */
function undoInTurn(event) {
  if (!grids.size || !(event.target instanceof Element) || !event.target.closest(`.st-key-${undoKey} button`)) return;
  event.stopPropagation();
  finishTyping();
  send({ type: "undo" });
}

document.addEventListener("click", undoInTurn, true);
addEventListener("pagehide", finishTyping);

/** @param {import("../../../ui/web/types.js").Component<Table & {outbox: string, undoKey: string}>} component */
export default async function ({ data, parentElement }) {
  post = (await import(data.outbox)).post;
  undoKey = data.undoKey;
  const known = grids.get(parentElement);
  if (known) {
    known.sheet.receive(data);
    known.refresh();
  } else {
    grids.set(parentElement, new Grid(parentElement, new Sheet(data, send)));
  }
  // Streamlit also cleans up after a call that a newer one has overtaken; only leaving the page counts.
  return () =>
    setTimeout(() => {
      if (parentElement.isConnected) return;
      grids.get(parentElement)?.commit();
      grids.delete(parentElement);
    });
}
