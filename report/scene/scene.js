// A body in space, and how each mode moves it.
/* exported Scene */
"use strict";

/**
 * What scene_data writes. The long texts are arrays of 32 bits in Base64, and lengths are in metres.
 * @typedef {object} SceneData
 * @property {string} points
 * @property {string} normals
 * @property {string} triangles
 * @property {string} links Pairs of loose points.
 * @property {boolean} closed
 * @property {number} allPoints Before the surface was simplified.
 * @property {boolean} sparing Whether some modes have lost their motion along the surface.
 * @property {{name: string, point: number, offset: number[]}[]} marks
 * @property {{first: number, components: number, values: {bytes: string}}[]} modes From the point `first` on, along
 *     x, y and z or along the normal, as the class Packed stores them.
 */

/** @param {string} text */
const decoded = text => Uint8Array.from(atob(text), letter => letter.charCodeAt(0)).buffer;

/** A corner takes its triangle's normal where its point's lies further off than this cosine, as on a crease. */
const SMOOTH_COSINE = 0.88;

class Scene {
  /** @param {SceneData} data */
  constructor(data) {
    this.data = data;
    this.normals = new Float32Array(decoded(data.normals));
    this.triangles = new Int32Array(decoded(data.triangles));
    this.links = new Int32Array(decoded(data.links));
    const points = new Float32Array(decoded(data.points));
    this.count = points.length / 3;
    const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
    points.forEach((value, i) => {
      low[i % 3] = Math.min(low[i % 3], value);
      high[i % 3] = Math.max(high[i % 3], value);
    });
    this.size = high.map((value, axis) => value - low[axis]);
    /** Around the middle of its box. */
    this.points = points.map((value, i) => value - (low[i % 3] + high[i % 3]) / 2);
    this.radius = 0;
    for (let i = 0; i < points.length; i += 3)
      this.radius = Math.max(this.radius, Math.hypot(...this.points.subarray(i, i + 3)));
    this.cornerNormals = new Float32Array(3 * this.triangles.length);
    this.findCornerNormals();
    this.pieces = this.findPieces();

    /** The chosen mode at each point, up to a length of 1. */
    this.motion = new Float32Array(points.length);
    /** Its outward part at each corner. */
    this.outward = new Float32Array(this.triangles.length);
    /** @type {Set<number>} */
    this.movingPieces = new Set(this.pieces);
    /** How far the largest motion is drawn. Short waves swing less. */
    this.swing = 0;
    /** Whether four points lie along a wave. */
    this.isResolved = true;
  }

  findCornerNormals() {
    const {points, normals, triangles} = this;
    for (let first = 0; first < triangles.length; first += 3) {
      const [u, v] = [1, 2].map(k =>
        [0, 1, 2].map(axis => points[3 * triangles[first + k] + axis] - points[3 * triangles[first] + axis]));
      const area = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
      const length = Math.hypot(...area) || 1;
      const flat = area.map(value => value / length);
      for (let corner = first; corner < first + 3; corner++) {
        const own = normals.subarray(3 * triangles[corner], 3 * triangles[corner] + 3);
        const cosine = own[0] * flat[0] + own[1] * flat[1] + own[2] * flat[2];
        this.cornerNormals.set(cosine > SMOOTH_COSINE ? own : flat, 3 * corner);
      }
    }
  }

  /** @returns {Int32Array} For each point, a number that it shares with all that triangles join it to. */
  findPieces() {
    const parents = Int32Array.from({length: this.count}, (_, point) => point);
    /** @param {number} start */
    const root = start => {
      let point = start;
      while (parents[point] !== point) point = parents[point] = parents[parents[point]];
      return point;
    };
    this.triangles.forEach((point, corner) => {
      parents[root(point)] = root(this.triangles[corner - corner % 3]);
    });
    return parents.map((_, point) => root(point));
  }

  /**
   * @param {number} mode
   * @returns {boolean} Whether the page holds it.
   */
  choose(mode) {
    const {motion, normals, triangles, cornerNormals} = this;
    const stored = this.data.modes[mode];
    motion.fill(0);
    new Int8Array(decoded(stored ? stored.values.bytes : "")).forEach((root, i) => {
      const value = root * Math.abs(root);
      if (stored.components === 3) motion[3 * stored.first + i] = value;
      for (let axis = 0; axis < 3 && stored.components === 1; axis++)
        motion[3 * (stored.first + i) + axis] = value * normals[3 * (stored.first + i) + axis];
    });
    let largest = 1;
    this.movingPieces = new Set();
    for (let point = 0; point < this.count; point++) {
      const length = Math.hypot(motion[3 * point], motion[3 * point + 1], motion[3 * point + 2]);
      largest = Math.max(largest, length);
      if (length > 0) this.movingPieces.add(this.pieces[point]);
    }
    motion.forEach((value, i) => { motion[i] = value / largest; });
    triangles.forEach((point, corner) => {
      this.outward[corner] = 0;
      for (let axis = 0; axis < 3; axis++)
        this.outward[corner] += motion[3 * point + axis] * cornerNormals[3 * corner + axis];
    });
    const {wavenumber, edge} = this.measureWaves();
    // A slender body swings less, so that a fork's tines do not pass through each other.
    const width = [...this.size].sort((a, b) => a - b)[1];
    this.swing = Math.min(0.12 * this.radius, Math.max(0.05 * this.radius, 0.2 * width), 0.2 / wavenumber);
    this.isResolved = !(wavenumber * edge > Math.PI / 2);
    return Boolean(stored);
  }

  /** The mode's usual wavenumber, and the usual length of an edge where it moves. */
  measureWaves() {
    const {motion, points, triangles} = this;
    let changes = 0, sizes = 1e-30, lengths = 1e-30;
    triangles.forEach((from, corner) => {
      const to = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
      let change = 0, length = 0, size = 0;
      for (let axis = 0; axis < 3; axis++) {
        change += (motion[3 * to + axis] - motion[3 * from + axis]) ** 2;
        length += (points[3 * to + axis] - points[3 * from + axis]) ** 2;
        size += motion[3 * from + axis] ** 2;
      }
      changes += change;
      sizes += size;
      lengths += size * length;
    });
    return {wavenumber: Math.sqrt(2 * changes / lengths), edge: Math.sqrt(lengths / sizes)};
  }
}
