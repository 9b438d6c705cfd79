// An animated GIF, the one kind of animation that every slide program plays.
//
// Each frame has its own table of 256 colours, and its pixels are compressed by Lempel–Ziv–Welch: a run of pixels that
// has been seen before is written as one code, and that run with one more pixel gets the next free code.

const COLOURS = 256;
/** Colours that agree in the top five bits of red, green and blue share a cube. */
const CUBES = 1 << 15;
const CLEAR = 256;
const END = 257;
const FIRST_CODE = 258;
const FIRST_WIDTH = 9;
const MAX_WIDTH = 12;
const BLOCK_BYTES = 255;

/** Two bytes, the low one first. */
const short = (/** @type {number} */ value) => [value & 255, value >> 8];
const letters = (/** @type {string} */ text) => [...text].map((letter) => letter.charCodeAt(0));

/** The commonest colours, and each pixel's nearest. A map has few colours but for its soft edges. @param {Uint8ClampedArray} rgba */
function quantised(rgba) {
  /** For each cube of like colours, its count and its sums of red, green and blue. */
  const cubes = new Float64Array(4 * CUBES);
  const cubeOf = Uint16Array.from({ length: rgba.length / 4 }, (_, pixel) => {
    const red = rgba[4 * pixel];
    const green = rgba[4 * pixel + 1];
    const blue = rgba[4 * pixel + 2];
    const cube = ((red >> 3) << 10) | ((green >> 3) << 5) | (blue >> 3);
    cubes[4 * cube] += 1;
    cubes[4 * cube + 1] += red;
    cubes[4 * cube + 2] += green;
    cubes[4 * cube + 3] += blue;
    return cube;
  });
  const used = [...Array(CUBES).keys()].filter((cube) => cubes[4 * cube]).sort((a, b) => cubes[4 * b] - cubes[4 * a]);
  const mean = (/** @type {number} */ cube) =>
    [1, 2, 3].map((part) => Math.round(cubes[4 * cube + part] / cubes[4 * cube]));
  const palette = used.slice(0, COLOURS).map(mean);
  const nearest = new Uint8Array(CUBES);
  for (const cube of used) {
    const [red, green, blue] = mean(cube);
    const away = palette.map((colour) => (colour[0] - red) ** 2 + (colour[1] - green) ** 2 + (colour[2] - blue) ** 2);
    nearest[cube] = away.indexOf(Math.min(...away));
  }
  return {
    table: [...palette.flat(), ...Array(3 * (COLOURS - palette.length)).fill(0)],
    pixels: Uint8Array.from(cubeOf, (cube) => nearest[cube]),
  };
}

/** GIF's variant of Lempel–Ziv–Welch, in blocks of at most 255 bytes. @param {Uint8Array} pixels */
function compressed(pixels) {
  /** @type {number[]} */
  const bytes = [];
  /** @type {Map<number, number>} */
  const codes = new Map();
  let held = 0; // bits that do not yet fill a byte
  let bits = 0;
  let width = FIRST_WIDTH;
  let prefix = pixels[0];
  const emit = (/** @type {number} */ code) => {
    held |= code << bits;
    bits += width;
    while (bits >= 8) {
      bytes.push(held & 255);
      held >>= 8;
      bits -= 8;
    }
    if (FIRST_CODE + codes.size >= 1 << width && width < MAX_WIDTH) width += 1;
  };
  emit(CLEAR);
  for (const pixel of pixels.subarray(1)) {
    const key = (prefix << 8) | pixel;
    const known = codes.get(key);
    if (known === undefined) {
      emit(prefix);
      if (FIRST_CODE + codes.size < 1 << MAX_WIDTH) codes.set(key, FIRST_CODE + codes.size);
      else {
        emit(CLEAR);
        codes.clear();
        width = FIRST_WIDTH;
      }
    }
    prefix = known ?? pixel;
  }
  emit(prefix);
  emit(END);
  if (bits) bytes.push(held & 255);
  const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, block) =>
    bytes.slice(BLOCK_BYTES * block, BLOCK_BYTES * (block + 1)),
  );
  return blocks.flatMap((block) => [block.length, ...block]);
}

/** @param {ImageData} image @param {number} seconds  How long it shows. */
export function gifFrame({ data, width, height }, seconds) {
  const { table, pixels } = quantised(data);
  const timing = [0x21, 0xf9, 4, 0, ...short(Math.round(100 * seconds)), 0, 0];
  const placing = [0x2c, 0, 0, 0, 0, ...short(width), ...short(height), 0x87];
  return Uint8Array.from([...timing, ...placing, ...table, 8, ...compressed(pixels), 0]);
}

/** The frames in a file that loops. @param {Array<Uint8Array<ArrayBuffer>>} frames @param {number} width @param {number} height */
export function gifFile(frames, width, height) {
  const screen = [...letters("GIF89a"), ...short(width), ...short(height), 0x70, 0, 0];
  const looping = [0x21, 0xff, 11, ...letters("NETSCAPE2.0"), 3, 1, 0, 0, 0];
  return new Blob([Uint8Array.from([...screen, ...looping]), ...frames, Uint8Array.of(0x3b)], { type: "image/gif" });
}
