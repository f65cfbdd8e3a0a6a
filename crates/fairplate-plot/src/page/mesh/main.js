// The page of a mesh: its controls, and the place under the pointer.

import { bytes } from "../base64.js";
import { Camera } from "../camera.js";
import { contextOf, element, holding } from "../elements.js";
import { animate, readout, resolution, view } from "../view.js";
import { Picture, Solid } from "./solid.js";

/** @type {{title: string, summary: string[], centre: number[], size: number, places: string, triangles: string, starts: string}} */
const model = JSON.parse(element("model", HTMLScriptElement).text);
const starts = new Uint32Array(bytes(model.starts).buffer);
const solid = new Solid(new Float32Array(bytes(model.places).buffer), new Uint32Array(bytes(model.triangles).buffer), starts);
const whole = solid.survey(0, solid.count);
const colouring = element("colouring", HTMLSelectElement);
const edges = element("edges", HTMLInputElement);
const next = element("next", HTMLButtonElement);
const camera = new Camera();
/** The patches, the largest first. */
const tour = [...starts].map((start, k) => solid.survey(start, starts[k + 1] ?? solid.count)).sort((a, b) => b.radius - a.radius);
/** @type {Picture} */
let picture;
let focus = whole, visited = 0;

/** @param {boolean} isDraft */
function draw(isDraft) {
  const { size } = resolution(isDraft);
  const look = {
    colouring: colouring.value,
    edges: edges.checked,
    axes: camera.axes(),
    focus: focus.middle,
    middle: size.map((side, k) => side * (0.5 + camera.shift[k])),
    scale: (0.55 * camera.zoom * Math.min(...size)) / focus.radius,
  };
  picture = new Picture(solid, look, size);
  [view.width, view.height] = size;
  contextOf(view).putImageData(picture.shaded(), 0, 0);
}

/**
 * Centres the view on a part, and looks at it from a side.
 * @param {typeof whole} part
 * @param {number[]} side
 */
function visit(part, [x, y, z]) {
  focus = part;
  Object.assign(camera, new Camera(), { turn: Math.atan2(-x, -y), tilt: Math.atan2(z, Math.hypot(x, y)) });
  redraw();
}

function reset() {
  visited = 0;
  next.textContent = "Next patch";
  visit(whole, tour[0]?.facing ?? camera.axes()[2]);
}

/** @param {PointerEvent} event */
function showPlace(event) {
  const [column, row] = [event.offsetX, event.offsetY].map((part) => Math.floor((part * picture.width) / view.clientWidth));
  const pixel = row * picture.width + column;
  readout.hidden = !(picture.owners[pixel] >= 0);
  const decimals = Math.min(Math.max(Math.ceil(4 - Math.log10(model.size)), 0), 20);
  const lines = picture.place(pixel).map((part, k) => `${"xyz"[k]}: ${(model.centre[k] + part * model.size).toFixed(decimals)}`);
  readout.textContent = lines.join("\n");
}

document.title = element("title", HTMLElement).textContent = model.title || "Mesh";
element("summary", HTMLElement).append(...model.summary.map((line) => holding("div", line)));
if (solid.old === 0) colouring.remove(3);
next.hidden = solid.old === 0 || tour.length === 0;
next.onclick = () => {
  const patch = tour[visited % tour.length];
  next.textContent = `Next patch (${(visited++ % tour.length) + 1} of ${tour.length})`;
  visit({ ...patch, radius: 2 * patch.radius }, patch.facing);
};
element("reset", HTMLButtonElement).onclick = reset;
const redraw = animate(camera, draw, showPlace);
colouring.onchange = edges.onchange = redraw;
reset();
