// From where the surface is seen. The view is parallel, so lengths can be compared anywhere in it.

/**
 * Three rows that take a place (x, y, height, 1) to the screen's right, its down, and the depth, all in pixels.
 * @typedef {number[][]} Projection
 */

export class Camera {
  /** Anticlockwise from looking north, in radians. */
  turn = 0.45;
  /** Above the horizon, in radians. */
  tilt = 0.65;
  zoom = 1;
  /** In widths and heights of the canvas. */
  shift = [0, 0];

  /** The directions of the screen's right, its up, and its way out towards the eye. */
  axes() {
    const [sin, cos] = [Math.sin(this.turn), Math.cos(this.turn)];
    const [up, level] = [Math.sin(this.tilt), Math.cos(this.tilt)];
    return [
      [cos, -sin, 0],
      [sin * up, cos * up, level],
      [-sin * level, -cos * level, up],
    ];
  }

  /**
   * @param {number[]} box The lengths of the region's sides and of the range of heights.
   * @param {number} width
   * @param {number} height
   * @returns {Projection}
   */
  projection(box, width, height) {
    const scale = (0.86 * this.zoom * Math.min(width, 1.2 * height)) / Math.hypot(box[0], box[1]);
    const centre = [width * (0.5 + this.shift[0]), height * (0.5 + this.shift[1]), 0];
    return this.axes().map((axis, row) => {
      const steps = axis.map((part, k) => part * box[k] * (row === 0 ? scale : -scale));
      return [...steps, centre[row] - (steps[0] + steps[1] + steps[2]) / 2];
    });
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  orbit(right, down) {
    this.turn += right;
    this.tilt = Math.min(Math.max(this.tilt + down, -Math.PI / 2), Math.PI / 2);
  }

  /**
   * Zooms about a place, given from the canvas's centre like the shift.
   * @param {number} factor
   * @param {number[]} about
   */
  magnify(factor, about) {
    const zoom = Math.min(Math.max(this.zoom * factor, 0.3), 40);
    this.shift = this.shift.map((shift, k) => about[k] + ((shift - about[k]) * zoom) / this.zoom);
    this.zoom = zoom;
  }
}

/**
 * One of a place's coordinates on the screen.
 * @param {number[]} row
 * @param {number} x
 * @param {number} y
 * @param {number} z
 */
export function project(row, x, y, z) {
  return row[0] * x + row[1] * y + row[2] * z + row[3];
}

/**
 * Lets the pointer, two fingers, the wheel and the keys move a camera.
 * @param {HTMLElement} canvas
 * @param {Camera} camera
 * @param {() => void} moved
 */
export function steer(canvas, camera, moved) {
  /** @type {Map<number, number[]>} */
  const held = new Map();
  const placeOf = (/** @type {MouseEvent} */ event) => [
    event.offsetX / canvas.clientWidth - 0.5,
    event.offsetY / canvas.clientHeight - 0.5,
  ];
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held.set(event.pointerId, placeOf(event));
  });
  canvas.onpointerup = canvas.onpointercancel = (event) => held.delete(event.pointerId);
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [held.get(event.pointerId), placeOf(event)];
    if (!from) return;
    const other = [...held.values()].find((place) => place !== from);
    held.set(event.pointerId, to);
    if (other) {
      const apart = (/** @type {number[]} */ place) => Math.hypot(place[0] - other[0], place[1] - other[1]) + 1e-3;
      camera.magnify(apart(to) / apart(from), other);
    } else if (event.shiftKey || event.buttons === 4) {
      camera.shift = camera.shift.map((shift, k) => shift + to[k] - from[k]);
    } else {
      camera.orbit(5 * (to[0] - from[0]), 3 * (to[1] - from[1]));
    }
    moved();
  });
  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    camera.magnify(Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)), placeOf(event));
    moved();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    const sign = (/** @type {string} */ less, /** @type {string} */ more) => +(event.key === more) - +(event.key === less);
    const [right, down, nearer] = [sign("ArrowLeft", "ArrowRight"), sign("ArrowUp", "ArrowDown"), sign("-", "+")];
    if (event.ctrlKey || event.metaKey || event.altKey || !(right || down || nearer)) return;
    event.preventDefault();
    camera.orbit(right / 10, down / 10);
    camera.magnify(1.2 ** nearer, [0, 0]);
    moved();
  });
}
