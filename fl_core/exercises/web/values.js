// How each type of field's value changes. Undefined is a field with no answer.

import { numberIn, read, sum } from "./marking.js";

/** @import {Answer, Field} from "./types.js" */

/** The names that a choice, set or order shows as chosen. @param {Field} field @param {any} value @returns {string[]} */
export const chosenIn = (field, value) => [value ?? field.start].flat();

/** @param {Field} field @param {any} value @param {string} name */
export function toggled(field, value, name) {
  if (field.type === "choice") return value === name ? undefined : name;
  const before = chosenIn(field, value);
  const after = before.includes(name) ? before.filter((other) => other !== name) : [...before, name];
  return after.length || field.start.length ? after : undefined;
}

/** @param {any} value @param {string} client @param {string} site */
export const amountIn = (value, client, site) => Math.max(0, numberIn(value?.[client]?.[site] ?? 0) || 0);

/** A copy with one entry set, or left out if it is empty. Undefined if no entry is left. @param {any} entries @param {string} name @param {unknown} entry */
function withEntry(entries, name, entry) {
  const changed = { ...entries, [name]: entry };
  if (!entry) delete changed[name];
  return Object.keys(changed).length ? changed : undefined;
}

/** @param {any} value @param {string} client @param {string} site @param {string | number} amount */
export function withAmount(value, client, site, amount) {
  return withEntry(value, client, withEntry(value?.[client], site, amount));
}

/** Whether this is a grid in which some demand has yet to be sent. @param {Field} field @param {any} value @param {number[]} demands */
export function isPartlySent({ type, clients, options }, value, demands) {
  if (type !== "amounts") return false;
  return clients.some((client, j) => sum(options.map((site) => amountIn(value, client, site))) < demands[j]);
}

/**
 * Send a site all of a client's demand that is unserved, or else one unit from the site that has most of it.
 * @param {Field} field @param {any} value @param {string} client @param {string} site @param {number} demand
 */
export function sent({ options }, value, client, site, demand) {
  const at = (/** @type {string} */ name) => amountIn(value, client, name);
  const unserved = demand - sum(options.map(at));
  if (unserved > 0) return withAmount(value, client, site, at(site) + unserved);
  const [from] = options.filter((name) => name !== site && at(name)).sort((a, b) => at(b) - at(a));
  if (!from) return value;
  const taken = withAmount(value, client, from, at(from) - 1);
  return withAmount(taken, client, site, at(site) + 1);
}

/** @param {Field} field @param {any} value @param {string} client @param {number} place */
export const withPlace = ({ clients, most }, value, client, place) => ({
  ...Object.fromEntries(clients.map((name) => [name, value?.[name] ?? 0])),
  [client]: Math.max(0, Math.min(most, Math.round(place))),
});

/** The fields that have no readable answer. @param {Field[]} fields @param {Answer} answer */
export const unanswered = (fields, answer) =>
  fields.filter((field) => answer[field.name] === undefined || read(field, answer[field.name]) === null);

/** What can be shown of an answer from storage or from a file. @param {Field[]} fields @param {any} answer @returns {Answer} */
export function usable(fields, answer) {
  /** @param {Field} field */
  const fits = ({ name, type, options }) => {
    const value = answer?.[name];
    if (type === "number") return ["string", "number"].includes(typeof value);
    if (type === "choice") return options.includes(value);
    if (type === "amounts" || type === "places") return value?.constructor === Object;
    return Array.isArray(value) && value.every((one) => options.includes(one));
  };
  return Object.fromEntries(fields.filter(fits).map(({ name }) => [name, answer[name]]));
}
