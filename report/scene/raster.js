// Triangles into pixels, with a depth buffer. It needs no WebGL, so that a page looks the same everywhere.
/* exported Raster */
"use strict";

/** The colours of a value of -1, 0 and 1. */
const INWARD = [33, 102, 172];
const AT_REST = [242, 242, 242];
const OUTWARD = [178, 24, 43];

class Raster {
  /** @param {ImageData} image */
  constructor(image) {
    this.image = image;
    this.depths = new Float32Array(image.width * image.height);
  }

  clear() {
    this.image.data.fill(0);
    this.forgetDepths();
  }

  /** What is drawn next lies over all that is there. */
  forgetDepths() {
    this.depths.fill(-Infinity);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @returns {number} The depth of what is drawn there, which grows towards the eye.
   */
  depthAt(x, y) {
    const {width, height} = this.image;
    return x >= 0 && x < width && y >= 0 && y < height ? this.depths[Math.floor(y) * width + Math.floor(x)] : -Infinity;
  }

  /**
   * Fills the pixels whose centres lie in a triangle.
   * @param {Float64Array} corners For each of the three: x, y, depth, brightness and value.
   * @param {number} phase The factor on the value's colour.
   * @param {boolean} withNodes Whether to draw a line where the value is zero.
   * @param {number} opacity From 0 to 255.
   */
  triangle(corners, phase, withNodes, opacity) {
    const {width, height, data} = this.image;
    const depths = this.depths;
    const x0 = corners[0], y0 = corners[1];
    const x1 = corners[5] - x0, y1 = corners[6] - y0, x2 = corners[10] - x0, y2 = corners[11] - y0;
    const area = x1 * y2 - x2 * y1;
    if (Math.abs(area) < 1e-9) return;
    /** @param {number} k */
    const across = k => ((corners[5 + k] - corners[k]) * y2 - (corners[10 + k] - corners[k]) * y1) / area;
    /** @param {number} k */
    const down = k => ((corners[10 + k] - corners[k]) * x1 - (corners[5 + k] - corners[k]) * x2) / area;
    const depthX = across(2), depthY = down(2), lightX = across(3), lightY = down(3);
    const valueX = across(4), valueY = down(4);
    const nodalBand = withNodes ? 1.2 * Math.sqrt(valueX * valueX + valueY * valueY) : 0;
    const lastRow = Math.min(height - 1, Math.floor(y0 + Math.max(0, y1, y2) - 0.5));
    for (let row = Math.max(0, Math.ceil(y0 + Math.min(0, y1, y2) - 0.5)); row <= lastRow; row++) {
      let left = Infinity, right = -Infinity;
      for (let from = 0; from < 15; from += 5) {
        const to = (from + 5) % 15;
        const share = (row + 0.5 - corners[from + 1]) / (corners[to + 1] - corners[from + 1]);
        if (!(share >= 0 && share <= 1)) continue;
        const x = corners[from] + share * (corners[to] - corners[from]);
        left = Math.min(left, x);
        right = Math.max(right, x);
      }
      const y = row + 0.5 - y0;
      const lastColumn = Math.min(width - 1, Math.floor(right - 0.5 + 1e-6));
      for (let column = Math.max(0, Math.ceil(left - 0.5 - 1e-6)); column <= lastColumn; column++) {
        const x = column + 0.5 - x0;
        const pixel = row * width + column;
        const depth = corners[2] + depthX * x + depthY * y;
        if (depth <= depths[pixel]) continue;
        depths[pixel] = depth;
        const value = corners[4] + valueX * x + valueY * y;
        const size = Math.abs(value);
        const ink = size < nodalBand ? Math.min(0.8, 1.4 * (1 - size / nodalBand)) : 0;
        const light = (corners[3] + lightX * x + lightY * y) * (1 - ink);
        const full = value * phase < 0 ? INWARD : OUTWARD;
        const share = Math.min(1, size * Math.abs(phase));
        for (let k = 0; k < 3; k++) data[4 * pixel + k] = light * (AT_REST[k] + share * (full[k] - AT_REST[k]));
        data[4 * pixel + 3] = opacity;
      }
    }
  }
}
