// The canvas of either page: how finely it is drawn, and when.

import { steer } from "./camera.js";
import { element } from "./elements.js";

/** The most pixels to draw while the view moves, and once it rests. */
export const DRAFT_PIXELS = 300_000, FINE_PIXELS = 4_000_000;
/** The milliseconds without a move after which the view rests. */
const REST = 150;

export const view = element("view", HTMLCanvasElement);
export const readout = element("readout", HTMLOutputElement);

/**
 * The view's sides on the page, the pixels to draw for each of the page's, and the picture's size in those.
 * @param {boolean} isDraft
 */
export function resolution(isDraft) {
  const [width, height] = [view.clientWidth, view.clientHeight].map((side) => Math.max(side, 1));
  const affordable = Math.sqrt((isDraft ? DRAFT_PIXELS : FINE_PIXELS) / (width * height));
  const density = Math.min(affordable, Math.max(devicePixelRatio, 2));
  return { width, height, density, size: [width, height].map((side) => Math.ceil(side * density)) };
}

/**
 * Keeps the view drawn as the camera moves, and the readout at the pointer. Gives the function that draws it again:
 * as a draft for the next frame, and finely once nothing more has changed.
 * @param {import("./camera.js").Camera} camera
 * @param {(isDraft: boolean) => void} draw
 * @param {(event: PointerEvent) => void} readOut
 */
export function animate(camera, draw, readOut) {
  let frame = 0, timer = 0;
  function redraw() {
    view.ariaBusy = "true";
    readout.hidden = true;
    cancelAnimationFrame(frame);
    clearTimeout(timer);
    frame = requestAnimationFrame(() => {
      draw(true);
      timer = setTimeout(() => {
        draw(false);
        view.ariaBusy = "false";
      }, REST);
    });
  }
  view.ariaBusy = "true";
  draw(true);
  steer(view, camera, redraw);
  new ResizeObserver(redraw).observe(view);
  view.addEventListener("pointermove", (event) => event.buttons === 0 && readOut(event));
  view.addEventListener("pointerdown", readOut);
  view.addEventListener("pointerleave", (event) => (readout.hidden ||= event.pointerType === "mouse"));
  return redraw;
}
