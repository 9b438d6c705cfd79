// The four things that the Save menu makes.

import { number } from "../text.js";
import { gifFile, gifFrame } from "./gif.js";
import { handout, handoutSection } from "./handout.js";
import { Camera, rasterised } from "./picture.js";

/** @import {Sight} from "../types.js" */
/**
 * @typedef {object} Film  What there is to save.
 * @property {string} title
 * @property {string[]} pseudocode
 * @property {Sight[]} now
 * @property {number} at
 * @property {number} length
 * @property {(position: number) => Sight[]} sightsAt  Each call ends the sights of the one before.
 * @property {number} seconds  How long a step lasts in an animation.
 */
/** @typedef {(film: Film, camera: Camera, report: (share: number) => void) => Promise<Blob>} Maker */

const MAX_ON_PAPER = 1000;
const MAX_FRAMES = 150;
/** Pixels of a picture for each pixel on screen. */
const SHARPNESS = 2;
const MAX_GIF_WIDTH = 1100;
/** The last frame stays this much longer before the animation starts again. */
const REST_SECONDS = 2.5;
/** The share of an animation's time that goes on drawing. The rest goes on compressing. */
const DRAWING_SHARE = 0.2;
const MADE_BETWEEN_PAUSES = 5;

/**
 * Something made of each position, or of an even sample with the first and the last. The page stays alive meanwhile.
 * @template T
 * @param {number} length
 * @param {number} most
 * @param {(share: number) => void} report
 * @param {(position: number) => T | Promise<T>} make
 */
async function ofEach(length, most, report, make) {
  const count = Math.min(length, most);
  /** @type {T[]} */
  const made = [];
  for (let place = 0; place < count; place++) {
    made.push(await make(Math.round((place * (length - 1)) / Math.max(1, count - 1))));
    report(place / count);
    if (made.length % MADE_BETWEEN_PAUSES === 0) await new Promise((resolve) => setTimeout(resolve));
  }
  return made;
}

/** @type {Record<string, Maker>} */
const MAKERS = {
  svg: async ({ now }, camera) => new Blob([camera.shoot(now).svg], { type: "image/svg+xml" }),
  async png({ now }, camera) {
    const { canvas } = await rasterised(camera.shoot(now), SHARPNESS, camera.page);
    const file = await new Promise((resolve) => canvas.toBlob(resolve));
    if (!file) throw new Error("The picture is too large for this browser. Save it as SVG, or from a smaller window.");
    return file;
  },
  async html({ title, pseudocode, length, sightsAt }, camera, report) {
    const sections = await ofEach(length, MAX_ON_PAPER, report, (position) =>
      handoutSection(sightsAt(position), camera),
    );
    const note = length > MAX_ON_PAPER ? `${number(MAX_ON_PAPER)} of the ${number(length)} steps, evenly spread.` : "";
    return new Blob([handout(sections, camera, { title, note, pseudocode })], { type: "text/html" });
  },
  async gif({ length, sightsAt, seconds }, camera, report) {
    const shots = await ofEach(
      length,
      MAX_FRAMES,
      (share) => report(DRAWING_SHARE * share),
      (position) => camera.shoot(sightsAt(position)),
    );
    const scale = Math.min(SHARPNESS, MAX_GIF_WIDTH / shots[0].width);
    const tallest = Math.max(...shots.map((shot) => shot.height));
    const width = Math.round(scale * shots[0].width);
    const height = Math.round(scale * tallest);
    const frames = await ofEach(
      shots.length,
      MAX_FRAMES,
      (share) => report(DRAWING_SHARE + (1 - DRAWING_SHARE) * share),
      async (place) => {
        const context = await rasterised(shots[place], scale, camera.page, tallest);
        return gifFrame(
          context.getImageData(0, 0, width, height),
          place === shots.length - 1 ? seconds + REST_SECONDS : seconds,
        );
      },
    );
    return gifFile(frames, width, height);
  },
};

/**
 * Make a file and hand it to the browser.
 * @param {string} extension  A key of `MAKERS`.
 * @param {Film} film
 * @param {import("../maps.js").Maps} maps
 * @param {(share: number) => void} report
 */
export async function save(extension, film, { views, look }, report) {
  const camera = new Camera(views, look, extension === "html");
  const file = await MAKERS[extension](film, camera, report).finally(() => camera.close());
  const stem = film.title
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .slice(0, 60);
  const part = { html: "-handout", gif: "" }[extension] ?? `-step-${film.at}`;
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: `${stem || "map"}${part}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
