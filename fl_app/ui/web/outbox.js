// Edits on their way to the server. Each is sent again with every later one, and after a reload, until it is heard.

import { keep, recall } from "./tab_storage.js";

/** @type {Array<{id: number}>} */
let messages = recall("outbox") ?? [];
let lastId = messages.at(-1)?.id ?? 0;
/** @type {((messages: object[]) => void) | null} */
let send = null;

/** @param {object} content @returns {{id: number}}  The message, whose id is higher than any before it. */
export function post(content) {
  lastId = Math.max(lastId + 1, Date.now());
  const message = { ...content, id: lastId };
  messages = [...messages, message];
  keep("outbox", messages);
  send?.(messages);
  return message;
}

export function isEmpty() {
  return !messages.length;
}

/** @param {(messages: object[]) => void} sender @param {boolean} isNewSession */
export function sendBy(sender, isNewSession) {
  send = sender;
  if (isNewSession && messages.length) send(messages);
}

/** @param {number} id  The last message that the server has carried out. */
export function heardUpTo(id) {
  lastId = Math.max(lastId, id);
  messages = messages.filter((message) => message.id > id);
  keep("outbox", messages);
}
