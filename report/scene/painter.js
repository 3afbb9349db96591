// One picture of a scene, in parallel projection.
/* global Raster */
/* exported Painter */
"use strict";

/**
 * @typedef {object} Camera
 * @property {number} azimuth Of the eye, from -y towards +x, in radians.
 * @property {number} elevation Over the plane z = 0.
 * @property {number} zoom 1 fits the whole body.
 */

/** Towards the lamp: to the right, up, and to the eye. */
const LAMP = [-0.33, 0.55, 0.77];
/** A triangle that moves less than this along its normal has no nodal line worth drawing. */
const FAINTEST_NODE = 0.004;

class Painter {
  /**
   * @param {Scene} scene
   * @param {CanvasRenderingContext2D} pen
   */
  constructor(scene, pen) {
    this.scene = scene;
    this.pen = pen;
    this.raster = new Raster(pen.createImageData(pen.canvas.width, pen.canvas.height));
    /** The directions to the right, up and to the eye. */
    this.axes = [[1, 0, 0], [0, 0, 1], [0, -1, 0]];
    this.pixelsPerMetre = 1;
    /** x, y and depth of each point, in pixels. */
    this.projected = new Float32Array(scene.points.length);
  }

  /**
   * @param {Camera} camera
   * @param {number} phase From -1 to 1.
   */
  paint({azimuth, elevation, zoom}, phase) {
    const {scene, pen, raster, projected} = this;
    const {width, height} = pen.canvas;
    const [c, s, level, up] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
    this.axes = [[c, s, 0], [-s * up, c * up, level], [s * level, -c * level, up]];
    // It fits however it is turned about z, with room to swing.
    let wide = 0, tall = 0;
    for (let i = 0; i < projected.length; i += 3) {
      const fromAxis = Math.sqrt(scene.points[i] ** 2 + scene.points[i + 1] ** 2);
      wide = Math.max(wide, fromAxis);
      tall = Math.max(tall, fromAxis * Math.abs(up) + Math.abs(scene.points[i + 2]) * level);
    }
    const room = 0.13 * scene.radius;
    this.pixelsPerMetre = zoom * Math.min(width / 2 / (wide + room), height / 2 / (tall + room));
    const [origin, signs] = [[width / 2, height / 2, 0], [1, -1, 1]];
    this.axes.forEach((direction, k) => {
      for (let i = 0; i < projected.length; i += 3) {
        let along = 0;
        for (let axis = 0; axis < 3; axis++)
          along += direction[axis] * (scene.points[i + axis] + phase * scene.swing * scene.motion[i + axis]);
        projected[i + k] = origin[k] + signs[k] * this.pixelsPerMetre * along;
      }
    });
    raster.clear();
    // The drums of a kit that rest are faint, and hide none that moves.
    this.paintTriangles(false, phase);
    raster.forgetDepths();
    this.paintTriangles(true, phase);
    pen.putImageData(raster.image, 0, 0);
    Object.assign(pen, {font: "20px system-ui, sans-serif", lineJoin: "round", textBaseline: "middle"});
    if (scene.triangles.length === 0) this.paintLoosePoints();
    this.paintMarks();
    this.paintAxes();
  }

  /**
   * @param {boolean} moving Whether to paint the pieces that move, or the others.
   * @param {number} phase
   */
  paintTriangles(moving, phase) {
    const {triangles, cornerNormals, outward, pieces, movingPieces, data} = this.scene;
    const {projected, axes} = this;
    const lamp = [0, 1, 2].map(axis => LAMP.reduce((sum, part, k) => sum + part * axes[k][axis], 0));
    const corners = new Float64Array(15);
    for (let first = 0; first < triangles.length; first += 3) {
      if (movingPieces.has(pieces[triangles[first]]) !== moving) continue;
      let largest = 0;
      for (let k = 0; k < 3; k++) {
        const point = 3 * triangles[first + k], normal = 3 * (first + k);
        for (let i = 0; i < 3; i++) corners[5 * k + i] = projected[point + i];
        corners[5 * k + 3] =
          cornerNormals[normal] * lamp[0] + cornerNormals[normal + 1] * lamp[1] + cornerNormals[normal + 2] * lamp[2];
        corners[5 * k + 4] = outward[first + k];
        largest = Math.max(largest, Math.abs(outward[first + k]));
      }
      const isBack = (corners[5] - corners[0]) * (corners[11] - corners[1]) >
                     (corners[10] - corners[0]) * (corners[6] - corners[1]);
      // The inside of a thin wall would show through where the triangles are coarse.
      if (isBack && data.closed) continue;
      for (let i = 3; i < 15; i += 5) corners[i] = 0.68 + 0.32 * (isBack ? -corners[i] : corners[i]);
      this.raster.triangle(corners, phase, largest > FAINTEST_NODE, moving ? 255 : 110);
    }
  }

  /** They have no outside, so their colour tells only how far they move. */
  paintLoosePoints() {
    const {pen, projected} = this;
    const {links, motion, count} = this.scene;
    Object.assign(pen, {strokeStyle: "#777", lineWidth: 1.5});
    pen.beginPath();
    links.forEach((point, i) => pen[i % 2 ? "lineTo" : "moveTo"](projected[3 * point], projected[3 * point + 1]));
    pen.stroke();
    for (let i = 0; i < 3 * count; i += 3) {
      pen.fillStyle = `hsl(353, 72%, ${98 - 58 * Math.hypot(...motion.subarray(i, i + 3))}%)`;
      pen.beginPath();
      pen.arc(projected[i], projected[i + 1], count > 200 ? 4 : 9, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** A point behind the body is a ring. A name that would cover another is left out. */
  paintMarks() {
    const {pen, projected, scene} = this;
    const isLoose = scene.triangles.length === 0;
    /** @type {{left: number, right: number, y: number}[]} */
    const written = [];
    for (const {name, point, offset} of scene.data.marks) {
      const [x, y, depth] = this.axes.map((direction, k) => projected[3 * point + k] +
        (k === 1 ? -1 : 1) * this.pixelsPerMetre * direction.reduce((sum, part, axis) => sum + part * offset[axis], 0));
      const isHidden = this.raster.depthAt(x, y) > depth + 0.02 * this.pixelsPerMetre * scene.radius;
      Object.assign(pen, {fillStyle: "#00503c", strokeStyle: isHidden ? "#00503c" : "#fff", lineWidth: 1.5});
      pen.beginPath();
      if (!isLoose) pen.arc(x, y, name ? 6 : 3, 0, 2 * Math.PI);
      if (!isHidden) pen.fill();
      pen.stroke();
      const length = pen.measureText(name).width;
      const left = x + 12 + length > pen.canvas.width ? x - 12 - length : x + 12;
      const covers = written.some(old => left < old.right && left + length > old.left && Math.abs(y - old.y) < 22);
      if (!name || covers || written.length >= 16) continue;
      written.push({left, right: left + length, y});
      Object.assign(pen, {strokeStyle: "#fff", lineWidth: 4});
      pen.strokeText(name, left, y - 10);
      pen.fillText(name, left, y - 10);
    }
  }

  paintAxes() {
    const {pen, axes} = this;
    const [x, y] = [58, pen.canvas.height - 58];
    Object.assign(pen, {fillStyle: "#555", strokeStyle: "#555", lineWidth: 1.5});
    ["x", "y", "z"].forEach((name, axis) => {
      pen.beginPath();
      pen.moveTo(x, y);
      pen.lineTo(x + 34 * axes[0][axis], y - 34 * axes[1][axis]);
      pen.stroke();
      pen.fillText(name, x + 46 * axes[0][axis] - 5, y - 46 * axes[1][axis]);
    });
  }
}
