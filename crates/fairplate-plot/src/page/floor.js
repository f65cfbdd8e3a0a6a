// The ruled floor under the surface, with the axes along its nearer sides.

import { project } from "./camera.js";

/** The floor's height, just under the range of heights. */
const FLOOR = -0.04;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {import("./model.js").Axis[]} axes
 * @param {import("./camera.js").Projection} projection
 */
export function drawFloor(context, axes, [right, down, away]) {
  context.font = "12px system-ui, sans-serif";
  context.fillStyle = "#4a4e56";
  context.strokeStyle = "#d3d6dc";
  context.textAlign = "center";
  context.textBaseline = "middle";
  /** @type {number[][]} The labels so far, as their middles and half widths. */
  const written = [];

  axes.forEach(({ label, factor, ticks }, axis) => {
    const at = (/** @type {number} */ along, /** @type {number} */ across) =>
      [right, down].map((row) => (axis === 0 ? project(row, along, across, FLOOR) : project(row, across, along, FLOOR)));
    context.beginPath();
    for (const along of [0, 1, ...ticks.map(([share]) => share)]) {
      const [from, to] = [at(along, 0), at(along, 1)];
      context.moveTo(from[0], from[1]);
      context.lineTo(to[0], to[1]);
    }
    context.stroke();

    const near = away[1 - axis] < -1e-6 ? 1 : 0;
    const [start, end, opposite] = [at(0, near), at(1, near), at(0, 1 - near)];
    const angle = Math.atan((end[1] - start[1]) / (end[0] - start[0]));
    const side = Math.sign((start[1] - opposite[1]) * Math.cos(angle) - (start[0] - opposite[0]) * Math.sin(angle));
    const outwards = [-side * Math.sin(angle), side * Math.cos(angle)];
    let widest = 0;
    for (const [share, text] of ticks) {
      const half = context.measureText(text).width / 2;
      const reach = Math.abs(outwards[0]) * half + Math.abs(outwards[1]) * 6;
      const [x, y] = at(share, near).map((t, k) => t + outwards[k] * (reach + 7));
      if (written.some((other) => Math.abs(other[0] - x) < other[2] + half + 6 && Math.abs(other[1] - y) < 14)) continue;
      written.push([x, y, half]);
      widest = Math.max(widest, 2 * reach);
      context.fillText(text, x, y);
    }
    const [x, y] = at(0.5, near).map((t, k) => t + outwards[k] * (widest + 22));
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    context.fillText(label + factor, 0, 0);
    context.restore();
  });
}
