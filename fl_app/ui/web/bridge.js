// Completes the addresses from scripts.served(), and hands over to the component's own script.

const SERVED = "fl-served:";

/**
 * Each script is imported once. Separate imports of a script that is still loading end in any order, and an older
 * update could then overwrite a newer one.
 * @type {Map<string, Promise<any>>}
 */
const scripts = new Map();

/** @param {import("./types.js").Component<Record<string, any>>} component */
export default async function (component) {
  // Every page lies directly under the app's root. `location` may since have lost the root's last slash.
  const root = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
  const data = { ...component.data };
  for (const [name, value] of Object.entries(data)) {
    if (typeof value === "string" && value.startsWith(`${SERVED}component/`))
      data[name] = new URL(value.slice(SERVED.length), root).href;
  }
  if (!scripts.has(data.script)) scripts.set(data.script, import(data.script));
  const script = await scripts.get(data.script);
  return script.default({ ...component, data });
}
