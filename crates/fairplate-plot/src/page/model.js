// The surface, as model.rs describes it. Places are shares of the region, and values are shares of their range.

import { bytes } from "./base64.js";

/**
 * @typedef {object} Axis
 * @property {string} label
 * @property {string} factor The power of ten that the ticks leave out.
 * @property {[number, number]} range
 * @property {[number, string][]} ticks
 *
 * @typedef {Axis & {name: string, colours: Uint8Array, stops: number[], shares: Float32Array}} Layer
 * Its stops are the shares that lie at equal steps along its colours, where its ticks are placed too.
 *
 * @typedef {object} Model
 * @property {string} title
 * @property {string[]} summary
 * @property {[number, number]} size The nodes along x and y. Arrays of nodes run row by row from the south.
 * @property {[number, number]} shape The region's sides, the longer being 1.
 * @property {number} relief The range of heights, in that same unit.
 * @property {number} lift How long to draw that range at first.
 * @property {[Axis, Axis]} axes
 * @property {Layer[]} layers The first is the height.
 * @property {number} start The layer to show first.
 * @property {Float32Array[]} slopes The height's derivatives by x and y.
 * @property {Uint8Array} fade From 0 among the data to 255 far from them.
 * @property {Uint8Array} parted Whether a fault crosses the cell north-east of each node.
 * @property {{count: number, places: Float32Array, misfit: Layer | null}} points Places are x, y and height.
 */

/**
 * @param {string} json
 * @returns {Model}
 */
export function parseModel(json) {
  const singles = (/** @type {string} */ base64) => new Float32Array(bytes(base64).buffer);
  return JSON.parse(json, (key, value) => {
    if (["colours", "fade", "parted"].includes(key)) return bytes(value);
    if (["shares", "places"].includes(key)) return singles(value);
    return key === "slopes" ? value.map(singles) : value;
  });
}

/**
 * The value between the nodes, at a fractional column and row.
 * @param {Float32Array | Uint8Array} values
 * @param {number} width
 * @param {number} column
 * @param {number} row
 */
export function between(values, width, column, row) {
  const s = column - (column | 0);
  const k = (row | 0) * width + (column | 0);
  const south = values[k] + s * (values[k + 1] - values[k]);
  const north = values[k + width] + s * (values[k + width + 1] - values[k + width]);
  return south + (row - (row | 0)) * (north - south);
}

/**
 * The value at a share of a range, with the digits that tell apart a ten-thousandth of it.
 * @param {Axis} axis
 * @param {number} share
 */
export function format({ range: [low, high] }, share) {
  const value = low + share * (high - low);
  if (Number.isNaN(value)) return "none";
  const decimals = Math.ceil(4 - Math.log10(high - low));
  const digits = Math.min(Math.max(decimals + Math.floor(Math.log10(Math.abs(value))), 0), 15);
  const isPlain = decimals <= 9 && Math.abs(value) < 1e9;
  return (isPlain ? value.toFixed(Math.max(decimals, 0)) : value.toExponential(digits)).replace(/^-/, "−");
}
