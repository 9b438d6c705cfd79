// In the open Share menu: the link to copy, and the player's bookmark for the export.

import { changes, currentBookmark } from "./address.js";

/** @param {HTMLElement} parent */
function linkRow(parent) {
  const row = Object.assign(document.createElement("div"), { className: "fl-share-link" });
  const box = Object.assign(document.createElement("input"), { readOnly: true, ariaLabel: "Link to this picture" });
  const button = Object.assign(document.createElement("button"), {
    type: "button",
    textContent: "Copy link",
    ariaLive: "polite",
  });
  button.addEventListener("click", async () => {
    box.value = location.href;
    box.select();
    try {
      await navigator.clipboard.writeText(box.value);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Press Ctrl+C"; // A classroom server without HTTPS gets no clipboard.
    }
  });
  row.append(box, button);
  parent.append(row);
  return { row, box };
}

/** @type {WeakMap<HTMLElement, ReturnType<typeof linkRow>>} */
const rows = new WeakMap();

/** @param {import("./types.js").Component<{linked: boolean}>} component */
export default function ({ data, parentElement, setStateValue }) {
  const known = rows.get(parentElement);
  const { row, box } = known ?? linkRow(parentElement);
  rows.set(parentElement, { row, box });
  row.hidden = !data.linked;
  if (known) return;
  let reported = "";
  const follow = () => {
    if (!parentElement.isConnected) {
      changes.removeEventListener("change", follow);
      return;
    }
    if (box.value !== location.href) box.value = location.href;
    const bookmark = currentBookmark();
    if (JSON.stringify(bookmark) !== reported) setStateValue("bookmark", bookmark);
    reported = JSON.stringify(bookmark);
  };
  changes.addEventListener("change", follow);
  follow();
}
