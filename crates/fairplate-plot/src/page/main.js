// The page: its controls, its key, and the values under the pointer.

import { Camera } from "./camera.js";
import { Sight } from "./depth.js";
import { contextOf, element, holding } from "./elements.js";
import { drawFloor } from "./floor.js";
import { between, format, parseModel } from "./model.js";
import { shadePoints, shadeSurface } from "./shade.js";
import { DRAFT_PIXELS, animate, readout, resolution, view } from "./view.js";

const ZEBRA = "Zebra stripes";

const model = parseModel(element("model", HTMLScriptElement).text);
const { layers, points } = model;
const keyed = points.misfit ? [...layers, points.misfit] : layers;
const colouring = element("colouring", HTMLSelectElement);
const [lift, showPoints, showFar] = ["lift", "points", "far"].map((id) => element(id, HTMLInputElement));
const camera = new Camera();
/** @type {Sight} */
let sight;

/** @param {boolean} isDraft */
function draw(isDraft) {
  const { width, height, density, size } = resolution(isDraft);
  const box = [...model.shape, model.lift * 2 ** lift.valueAsNumber];
  element("exaggeration", HTMLElement).textContent = `×${Number((box[2] / model.relief).toPrecision(2))}`;

  const stride = isDraft && model.fade.length > DRAFT_PIXELS / 5 ? 2 : 1;
  sight = new Sight(model, camera.projection(box, size[0], size[1]), size, stride, showFar.checked ? 255 : 128);
  const layer = layers[colouring.selectedIndex] ?? null;
  const misfit = keyed[colouring.selectedIndex] === points.misfit ? points.misfit : null;
  const zebra = colouring.value === ZEBRA;
  const image = shadeSurface(sight, { layer, zebra, box, axes: camera.axes() });
  if (misfit || (showPoints.checked && !zebra)) shadePoints(image, sight, density, misfit);

  const sheet = Object.assign(document.createElement("canvas"), { width: size[0], height: size[1] });
  contextOf(sheet).putImageData(image, 0, 0);
  [view.width, view.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const context = contextOf(view);
  context.scale(devicePixelRatio, devicePixelRatio);
  drawFloor(context, model.axes, camera.projection(box, width, height));
  context.drawImage(sheet, 0, 0, width, height);
}

function showKey() {
  const layer = keyed[colouring.selectedIndex];
  element("key", HTMLElement).style.visibility = layer ? "visible" : "hidden";
  if (!layer) return;
  element("key-label", HTMLElement).textContent = layer.label + layer.factor;
  const bar = Object.assign(element("key-colours", HTMLCanvasElement), { width: layer.colours.length / 3 });
  const image = new ImageData(bar.width, 1);
  for (let k = 0; k < bar.width; k++) image.data.set([...layer.colours.subarray(3 * k, 3 * k + 3), 255], 4 * k);
  contextOf(bar).putImageData(image, 0, 0);
  const ticks = layer.ticks.map(([, text]) => holding("span", text));
  ticks.forEach((tick, k) => (tick.style.left = `${100 * layer.ticks[k][0]}%`));
  element("key-ticks", HTMLElement).replaceChildren(...ticks);
}

/** @param {PointerEvent} event */
function showValues(event) {
  const density = sight.width / view.clientWidth;
  const [x, y] = [event.offsetX * density, event.offsetY * density];
  const pixel = sight.pixel(x, y);
  const lines = [];
  if (sight.depth[pixel] < Infinity) {
    const node = [sight.column[pixel], sight.row[pixel]];
    lines.push(...model.axes.map((axis, k) => `${axis.label}: ${format(axis, node[k] / (model.size[k] - 1))}`));
    for (const layer of new Set([layers[0], layers[colouring.selectedIndex] ?? layers[0]])) {
      lines.push(`${layer.label}: ${format(layer, between(layer.shares, model.size[0], node[0], node[1]))}`);
    }
  }
  let nearest = -1, gap = 6 * density;
  sight.points((index, right, down) => {
    if (Math.hypot(right - x, down - y) < gap) [nearest, gap] = [index, Math.hypot(right - x, down - y)];
  });
  if (points.misfit && nearest >= 0) {
    lines.push(`nearest point: ${format(layers[0], points.places[3 * nearest + 2])}`);
    lines.push(`its misfit: ${format(points.misfit, points.misfit.shares[nearest])}`);
  }
  readout.textContent = lines.join("\n");
  readout.hidden = lines.length === 0;
}

function fillPanel() {
  document.title = element("title", HTMLElement).textContent = model.title || "Surface";
  element("summary", HTMLElement).append(...model.summary.map((line) => holding("div", line)));
  colouring.append(...[...keyed.map((layer) => layer.name), ZEBRA].map((name) => new Option(name)));
  colouring.selectedIndex = model.start;
  const shown = points.places.length / 3;
  element("points-label", HTMLElement).textContent = shown < points.count ? "A sample of the points" : "Data points";
  showPoints.parentElement?.toggleAttribute("hidden", shown === 0);
  showFar.parentElement?.toggleAttribute("hidden", !model.fade.some((fade) => fade > 128));
  // Overshoot far from the data would tower over what was measured.
  showFar.checked = !layers[0].shares.some((share, k) => model.fade[k] > 128 && Math.abs(share - 0.5) > 0.75);
  showKey();
}

fillPanel();
const redraw = animate(camera, draw, showValues);
for (const control of [colouring, lift, showPoints, showFar]) control.oninput = control.onchange = redraw;
colouring.addEventListener("change", showKey);
for (const [id, angles] of Object.entries({ reset: {}, above: { turn: 0, tilt: Math.PI / 2 } })) {
  element(id, HTMLButtonElement).onclick = () => {
    Object.assign(camera, new Camera(), angles);
    redraw();
  };
}
