// Draws the mode that is chosen in a page's table. The data come from Shapes::viewer_data.
"use strict";

const SIZE = 440;
const bytesOf = text => Uint8Array.from(atob(text), c => c.charCodeAt(0));

/** Returns a function from an index to that function's values, from -1 to 1. */
function unpack(packed) {
  const bytes = new Int8Array(bytesOf(packed.bytes).buffer);
  const count = bytes.length / packed.scales.length;
  return index => Float32Array.from(bytes.subarray(index * count, (index + 1) * count), b => b * Math.abs(b) / 127 ** 2);
}

/** Blue through white to red. */
function colour(value) {
  const v = Math.min(1, Math.abs(value));
  return value < 0 ? [247 - 214 * v, 247 - 145 * v, 247 - 75 * v] : [247 - 69 * v, 247 - 223 * v, 247 - 204 * v];
}

/** A canvas with a caption, on which a box of the plane fits with y upwards. */
class Panel {
  constructor(parent, [left, bottom, right, top]) {
    this.scale = Math.min(SIZE / (right - left), SIZE / (top - bottom));
    const figure = parent.appendChild(document.createElement("figure"));
    this.canvas = figure.appendChild(document.createElement("canvas"));
    this.caption = figure.appendChild(document.createElement("figcaption"));
    this.width = this.canvas.width = Math.max(8, Math.ceil(this.scale * (right - left)));
    this.height = this.canvas.height = Math.max(8, Math.ceil(this.scale * (top - bottom)));
    this.pen = this.canvas.getContext("2d", {willReadFrequently: true});
    this.left = left;
    this.top = top;
  }

  path(points) {
    points.forEach(([x, y], i) => this.pen[i ? "lineTo" : "moveTo"]((x - this.left) * this.scale, (this.top - y) * this.scale));
  }

  stroke(lines, style, width) {
    Object.assign(this.pen, {strokeStyle: style, lineWidth: width, lineCap: "round"});
    this.pen.beginPath();
    lines.forEach(line => this.path(line));
    this.pen.stroke();
  }

  /** Samples a function, which is NaN off the body. Returns what paints it at a phase. */
  field(valueAt, withNodes) {
    const {width, height} = this;
    const values = new Float32Array(width * height).map((_, i) =>
      valueAt(this.left + (i % width + 0.5) / this.scale, this.top - (Math.floor(i / width) + 0.5) / this.scale, i));
    const crosses = (i, j) => values[i] * values[j] <= 0 && Math.abs(values[i] - values[j]) > 2e-4;
    const steps = [1, -1, width, -width];
    const nearEdge = (i, reach) => steps.some(step => !Number.isFinite(values[i + reach * step])) || (i + reach) % width < 2 * reach;
    const nodal = values.map((_, i) => withNodes && !nearEdge(i, 4) && steps.some(step => crosses(i, i + step)));
    const edge = values.map((_, i) => nearEdge(i, 1));
    const image = this.pen.createImageData(width, height);
    return factor => {
      values.forEach((value, i) => {
        if (Number.isNaN(value)) return;
        image.data.set(nodal[i] ? [30, 30, 30] : edge[i] ? [150, 150, 150] : colour(value * factor), 4 * i);
        image.data[4 * i + 3] = 255;
      });
      this.pen.putImageData(image, 0, 0);
    };
  }
}

/** Cubic interpolation on a grid whose unused points take their neighbour's value. */
function gridReader(grid) {
  const unpacked = unpack(grid.values);
  const used = bytesOf(grid.used);
  const weights = t => [t * ((2 - t) * t - 1), t * t * (3 * t - 5) + 2, t * ((4 - 3 * t) * t + 1), t * t * (t - 1)];
  return mode => {
    const own = unpacked(mode);
    let next = 0;
    const values = Float32Array.from(used, flag => flag ? own[next++] : NaN);
    return (x, y) => {
      const [u, v] = [(x - grid.x) / grid.step, (y - grid.y) / grid.step];
      const [column, row] = [Math.floor(u), Math.floor(v)];
      const [across, up] = [weights(u - column), weights(v - row)];
      const nearest = values[Math.round(v) * grid.columns + Math.round(u)];
      let sum = 0;
      for (let k = 0; k < 16; k++) {
        const value = values[(row - 1 + (k >> 2)) * grid.columns + column - 1 + (k & 3)];
        sum += up[k >> 2] * across[k & 3] * (Number.isFinite(value) ? value : nearest) / 4;
      }
      return sum;
    };
  };
}

const removalCaption = (scale, what) =>
  `Taking 1 mm off ${what}: red raises the pitch and blue lowers it, by up to ${scale.toPrecision(2)} cents`;

/** Each of these takes a parent and data, and returns a function from a mode to the painter of its frames. */
function plateView(parent, plate) {
  const numbers = new Float32Array(bytesOf(plate.cells).buffer);
  const cells = plate.layers.map((_, cell) => [0, 1, 3, 2, 0].map(k => [numbers[8 * cell + 2 * k], numbers[8 * cell + 2 * k + 1]]));
  const box = cells.flat().reduce((b, [x, y]) => [Math.min(b[0], x), Math.min(b[1], y), Math.max(b[2], x), Math.max(b[3], y)],
                                  [Infinity, Infinity, -Infinity, -Infinity]);
  const shape = new Panel(parent, box);
  const removal = plate.removal && new Panel(parent, box);
  shape.pen.beginPath();
  cells.forEach(cell => shape.path(cell));
  shape.pen.fill();
  const cover = shape.pen.getImageData(0, 0, shape.width, shape.height).data;
  const clipped = valueAt => (x, y, i) => cover[4 * i + 3] > 127 ? valueAt(x, y) : NaN;
  const [shapes, maps] = [gridReader(plate.shapes), removal && gridReader(plate.removal)];
  shape.caption.textContent = "Shape, with its nodal lines";
  return mode => {
    if (removal) {
      removal.field(clipped(maps(mode)), false)(1);
      removal.caption.textContent = removalCaption(plate.removal.values.scales[mode], "a square centimetre");
    }
    return shape.field(clipped(shapes(mode)), true);
  };
}

function bodyView(parent, body) {
  const pieces = Array.from({length: body.ends.length / 4}, (_, i) => body.ends.slice(4 * i, 4 * i + 4));
  const radius = Math.max(...pieces.flatMap(p => [p[0], p[2]]));
  const [low, high] = [Math.min, Math.max].map(end => end(...pieces.flatMap(p => [p[1], p[3]])));
  const swing = 0.06 * Math.max(radius, high - low);
  const sideways = !body.heads && high - low > radius / 2;
  const disc = [-radius, -radius, radius, radius];
  const faces = (sideways ? ["the side"] : body.heads > 1 ? ["above", "below"] : ["above"]).map(side => {
    const panel = new Panel(parent, sideways ? [-radius, low, radius, high] : disc);
    panel.caption.textContent = `Outward motion from ${side}, with its nodal lines`;
    return [panel, side === "below" ? -1 : 1];
  });
  const cut = () => new Panel(parent, [-radius - swing, low - swing, radius + swing, high + swing]);
  const [section, removal] = [cut(), body.removal && cut()];
  section.caption.textContent = "Section through the largest motion";
  const [shapes, maps] = [unpack(body.shapes), removal && unpack(body.removal)];

  return own => {
    const values = shapes(own);
    const each = values.length / pieces.length;
    const [m, phase] = [body.harmonic[own], body.phase[own]];
    // Where a ray first meets the meridian: its other coordinate, and the shape there.
    const hit = (axis, level, sign) => pieces.reduce((best, p, i) => {
      const t = (level - p[axis]) / (p[axis + 2] - p[axis]);
      const depth = p[1 - axis] + t * (p[3 - axis] - p[1 - axis]);
      if (!(t >= 0 && t <= 1) || sign * depth <= sign * best[0]) return best;
      const k = Math.min(each - 2, Math.floor(t * (each - 1)));
      const share = t * (each - 1) - k;
      return [depth, (1 - share) * values[i * each + k] + share * values[i * each + k + 1]];
    }, [-sign * Infinity, NaN]);
    const painters = faces.map(([panel, sign]) => {
      const rays = Array.from({length: 2 * SIZE + 1}, (_, i) =>
        sideways ? hit(1, low + (high - low) * i / (2 * SIZE), 1) : hit(0, radius * i / (2 * SIZE), sign));
      return panel.field((x, y) => {
        const [r, value] = rays[Math.round(2 * SIZE * (sideways ? (y - low) / (high - low) : Math.hypot(x, y) / radius))] || [0, NaN];
        return value * Math.cos(m * (sideways ? Math.asin(x / r) : Math.atan2(y, x)) - phase);
      }, true);
    });
    const both = line => [line, line.map(([r, z]) => [-r, z])];
    const rest = pieces.map(p => both([[p[0], p[1]], [p[2], p[3]]]));
    if (removal) {
      removal.pen.clearRect(0, 0, SIZE, SIZE);
      removal.stroke(rest.flat(), "#999", 8);
      maps(own).forEach((value, i) => removal.stroke(rest[i], `rgb(${colour(value)})`, 6));
      removal.caption.textContent = removalCaption(body.removal.scales[own], "a band 10 mm wide");
    }
    return factor => {
      painters.forEach(paint => paint(factor));
      const moved = side => pieces.map(([r0, z0, r1, z1], i) => Array.from({length: each}, (_, k) => {
        const push = swing * factor * side ** m * values[i * each + k] / Math.hypot(r1 - r0, z1 - z0);
        return [side * (r0 + (r1 - r0) * k / (each - 1) + push * (z1 - z0)), z0 + (z1 - z0) * k / (each - 1) - push * (r1 - r0)];
      }));
      section.pen.clearRect(0, 0, SIZE, SIZE);
      section.stroke(rest.flat(), "#bbb", 1.5);
      section.stroke([...moved(1), ...moved(-1)], "#0072b2", 2.5);
    };
  };
}

function beamView(parent, beams) {
  const panel = new Panel(parent, [-2.15, -1.05, 2.15, 1.05]);
  panel.caption.textContent = "Directivity through its strongest direction: upright, and from above. Rings are 10 dB apart";
  const cuts = unpack(beams);
  return mode => {
    const values = cuts(mode);
    const count = values.length / 2;
    const curve = (x, reach, turn) => Array.from({length: count + 1}, (_, i) =>
      [x + reach(i % count) * Math.cos(turn(2 * Math.PI * i / count)), reach(i % count) * Math.sin(turn(2 * Math.PI * i / count))]);
    const level = first => i => Math.max(0, 1 + Math.log10(values[first + i] + 1e-9) / 1.5);
    panel.pen.clearRect(0, 0, SIZE, SIZE);
    panel.stroke([-1.1, 1.1].flatMap(x => [1, 2, 3].map(ring => curve(x, () => ring / 3, a => a))), "#ccc", 1);
    panel.stroke([curve(-1.1, level(0), a => Math.PI / 2 - a), curve(1.1, level(count), a => a)], "#d55e00", 2);
  };
}

/** Returns a function that shows a mode, and one that paints the next frame. */
function viewer(element) {
  const data = JSON.parse(element.querySelector("script").textContent);
  const part = () => Object.assign(element.appendChild(document.createElement("div")), {className: "part"});
  const views = data.plate ? [[element, plateView(element, data.plate), mode => mode]] : data.bodies.map(body => {
    const own = part();
    return [own, bodyView(own, body), mode => body.mode.indexOf(mode)];
  });
  const beam = data.beams ? beamView(element, data.beams) : () => {};
  let paint = () => {};
  return {
    show(mode) {
      for (const [own, view, indexOf] of views) {
        own.hidden = indexOf(mode) < 0;
        if (!own.hidden) paint = view(indexOf(mode));
      }
      beam(mode);
    },
    frame: factor => paint(factor),
  };
}

const viewers = [...document.querySelectorAll(".viewer")].map(viewer);
const rows = [...document.querySelectorAll("tr[data-modes]")];
const moving = document.getElementById("moving");
let chosen = 0;
let start = 0;

function choose(index) {
  rows[chosen].classList.remove("chosen");
  chosen = Math.max(0, Math.min(rows.length - 1, index));
  const row = rows[chosen];
  row.classList.add("chosen");
  row.dataset.modes.split(" ").forEach((mode, i) => viewers[i].show(Number(mode)));
  document.getElementById("title").textContent = row.dataset.title;
  const list = row.closest(".scroll");
  list.scrollTop = Math.min(Math.max(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight), row.offsetTop - 2 * row.offsetHeight);
  viewers.forEach(one => one.frame(1));
  start = performance.now();
  document.dispatchEvent(new Event("modechosen"));
}

if (rows.length && viewers.length) {
  rows.forEach((row, i) => row.addEventListener("click", () => choose(i)));
  document.getElementById("before").onclick = () => choose(chosen - 1);
  document.getElementById("after").onclick = () => choose(chosen + 1);
  // An address that ends in #7 opens at the seventh row, and holds still.
  moving.checked = !location.hash && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  moving.onchange = () => viewers.forEach(one => one.frame(1));
  choose((Number(location.hash.slice(1)) || 1) - 1);
  setInterval(() => moving.checked && viewers.forEach(one => one.frame(Math.cos((performance.now() - start) / 300))), 60);
}
