// Save the map as it stands, as SVG or PNG.

const STYLES = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap",
  "stroke-linejoin", "opacity", "font-family", "font-size", "font-weight", "font-style", "text-anchor", "paint-order"];

/** A copy of a layer that looks the same without our stylesheet. */
function standalone(layer) {
  for (const animation of layer.getAnimations({ subtree: true })) animation.finish();
  const copy = layer.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  layer.querySelectorAll("*").forEach((original, place) => {
    const style = getComputedStyle(original);
    copies[place].removeAttribute("style");
    copies[place].removeAttribute("class");
    for (const name of STYLES) copies[place].setAttribute(name, style.getPropertyValue(name));
  });
  return [...copy.children].map((child) => new XMLSerializer().serializeToString(child)).join("");
}

async function toPng(svgUrl, width, height) {
  const image = new Image();
  image.src = svgUrl;
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * width, height: 2 * height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/png");
}

/** @param {"svg" | "png"} format */
export async function savePicture({ plot, under, over, frame, root }, format, name) {
  const { width, height } = frame;
  const plotted = await Plotly.toImage(plot, { format: "svg", width, height });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
    <rect width="100%" height="100%" fill="${getComputedStyle(root).backgroundColor}"/>${standalone(under)}
    ${decodeURIComponent(plotted.slice(plotted.indexOf(",") + 1))}${standalone(over)}</svg>`;
  const svgUrl = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  const href = format === "svg" ? svgUrl : await toPng(svgUrl, width, height);
  Object.assign(document.createElement("a"), { href, download: `${name}.${format}` }).click();
}
