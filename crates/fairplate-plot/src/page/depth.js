// Which part of the surface each pixel sees.

import { project } from "./camera.js";
import { between } from "./model.js";

/** Keeps a place inside its own cell, whose far neighbours may be empty. */
const INSIDE = 0.9999;

export class Sight {
  /**
   * @param {import("./model.js").Model} model
   * @param {import("./camera.js").Projection} projection
   * @param {number[]} size The pixels across and down.
   * @param {number} stride The cells along the side of one facet.
   * @param {number} fadeLimit What has faded more than this is not there.
   */
  constructor(model, projection, [width, height], stride, fadeLimit) {
    this.model = model;
    this.projection = projection;
    this.width = width;
    this.height = height;
    this.fadeLimit = fadeLimit;
    /** Infinite where a pixel sees nothing. */
    this.depth = new Float32Array(width * height).fill(Infinity);
    this.column = new Float32Array(width * height);
    this.row = new Float32Array(width * height);

    const [columns, rows] = model.size;
    const heights = model.layers[0].shares;
    this.screen = projection.map((row) => {
      const along = new Float32Array(heights.length);
      for (let j = 0, k = 0; j < rows; j++) {
        for (let i = 0; i < columns; i++, k++) along[k] = project(row, i / (columns - 1), j / (rows - 1), heights[k]);
      }
      return along;
    });
    for (let j = 0; j < rows - 1; j += stride) {
      for (let i = 0; i < columns - 1; i += stride) {
        const [k, across, up] = [j * columns + i, Math.min(stride, columns - 1 - i), Math.min(stride, rows - 1 - j)];
        const far = k + across + up * columns;
        if (Number.isNaN(heights[k] + heights[k + across] + heights[far - across] + heights[far])) continue;
        this.triangle(k, k + across, far - across, i, j, across, up);
        this.triangle(far, far - across, k + across, i + across, j + up, -across, -up);
      }
    }
  }

  /**
   * Fills the triangle from node `a`, at column `i` and row `j`, along its row to `b` and along its column to `c`.
   * @param {number} a
   * @param {number} b
   * @param {number} c
   * @param {number} i
   * @param {number} j
   * @param {number} across The columns from `a` to `b`.
   * @param {number} up The rows from `a` to `c`.
   */
  triangle(a, b, c, i, j, across, up) {
    const xs = this.screen[0], ys = this.screen[1], depths = this.screen[2];
    const bx = xs[b] - xs[a], by = ys[b] - ys[a], cx = xs[c] - xs[a], cy = ys[c] - ys[a];
    const perArea = 1 / (bx * cy - cx * by);
    const left = Math.max(Math.ceil(Math.min(xs[a], xs[b], xs[c])), 0);
    const right = Math.min(Math.max(xs[a], xs[b], xs[c]), this.width - 1);
    const bottom = Math.min(Math.max(ys[a], ys[b], ys[c]), this.height - 1);
    for (let y = Math.max(Math.ceil(Math.min(ys[a], ys[b], ys[c])), 0); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const s = ((x - xs[a]) * cy - (y - ys[a]) * cx) * perArea;
        const t = ((y - ys[a]) * bx - (x - xs[a]) * by) * perArea;
        if (!(s >= -1e-6 && t >= -1e-6 && s + t <= 1 + 1e-6)) continue;
        const depth = depths[a] + s * (depths[b] - depths[a]) + t * (depths[c] - depths[a]);
        const pixel = y * this.width + x;
        if (depth >= this.depth[pixel]) continue;
        const column = i + across * (0.5 + (s - 0.5) * INSIDE), row = j + up * (0.5 + (t - 0.5) * INSIDE);
        if (this.fadeLimit < 255 && between(this.model.fade, this.model.size[0], column, row) > this.fadeLimit) continue;
        this.depth[pixel] = depth;
        this.column[pixel] = column;
        this.row[pixel] = row;
      }
    }
  }

  /**
   * The pixel at a place on the screen, or -1 beyond it.
   * @param {number} x
   * @param {number} y
   */
  pixel(x, y) {
    const [i, j] = [Math.round(x), Math.round(y)];
    return i >= 0 && i < this.width && j >= 0 && j < this.height ? j * this.width + i : -1;
  }

  /**
   * Visits the points that can be seen. One that lies under the surface can, if the surface above it can.
   * @param {(index: number, x: number, y: number) => void} visit
   */
  points(visit) {
    const { places, misfit } = this.model.points;
    if (!misfit) return;
    const [right, down, away] = this.projection;
    const [low, high] = this.model.layers[0].range;
    const slack = 2 + Math.hypot(right[0], right[1]) / 100;
    const isSeen = (/** @type {number} */ x, /** @type {number} */ y, /** @type {number} */ z) =>
      project(away, x, y, z) - slack < this.depth[this.pixel(project(right, x, y, z), project(down, x, y, z))];
    for (let k = 0; k < misfit.shares.length; k++) {
      const x = places[3 * k], y = places[3 * k + 1], z = places[3 * k + 2];
      const ground = z + ((2 * misfit.shares[k] - 1) * misfit.range[1]) / (high - low);
      if (isSeen(x, y, z) || isSeen(x, y, ground)) visit(k, project(right, x, y, z), project(down, x, y, z));
    }
  }
}
