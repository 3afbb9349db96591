// Turns and animates each body of a page, in the mode that report/viewer.js has chosen.
/* global Painter, Scene */
"use strict";

/** @type {Readonly<Camera>} */
const HOME = {azimuth: 0.45, elevation: 0.5, zoom: 1};
const FRAME_MS = 40;
const TURN_PER_MS = 2 * Math.PI / 24000;
/**
 * What a key adds to the azimuth and the elevation, and its factor on the zoom.
 * @type {Record<string, [number, number, number] | undefined>}
 */
const KEYS = {
  "ArrowLeft": [0.15, 0, 1], "ArrowRight": [-0.15, 0, 1], "ArrowUp": [0, -0.15, 1], "ArrowDown": [0, 0.15, 1],
  "+": [0, 0, 1.25], "=": [0, 0, 1.25], "-": [0, 0, 0.8],
};

/** @param {string} id */
const checkbox = id => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** All bodies of a page are seen from one place, so that they can be compared. */
let camera = HOME;
let isStale = true;
let chosenAtMs = 0;

/**
 * @param {number} azimuth
 * @param {number} elevation
 * @param {number} zoom
 */
function moveCamera(azimuth, elevation, zoom) {
  camera = {
    azimuth: camera.azimuth + azimuth,
    elevation: Math.max(-Math.PI / 2, Math.min(Math.PI / 2, camera.elevation + elevation)),
    zoom: Math.max(0.5, Math.min(12, camera.zoom * zoom)),
  };
  isStale = true;
}

/** @param {HTMLCanvasElement} canvas */
function listen(canvas) {
  /** @type {PointerEvent | null} */
  let held = null;
  canvas.addEventListener("pointerdown", event => {
    held = event;
    checkbox("turning").checked = false;
  });
  window.addEventListener("pointermove", event => {
    if (!held || held.pointerId !== event.pointerId) return;
    moveCamera((held.clientX - event.clientX) / 120, (event.clientY - held.clientY) / 120, 1);
    held = event;
  });
  for (const type of ["pointerup", "pointercancel"]) window.addEventListener(type, () => { held = null; });
  // The wheel scrolls the page, until the picture has been clicked.
  canvas.addEventListener("wheel", event => {
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    moveCamera(0, 0, event.deltaY < 0 ? 1.12 : 1 / 1.12);
  }, {passive: false});
  canvas.addEventListener("keydown", event => {
    const step = KEYS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || (!step && event.key !== "Home")) return;
    event.preventDefault();
    checkbox("turning").checked = false;
    if (!step) camera = HOME;
    moveCamera(...step || [0, 0, 1]);
  });
}

/**
 * @param {Scene} scene
 * @param {boolean} hasMode
 */
function describe({size, count, data, triangles, isResolved}, hasMode) {
  const millimetres = size.map(metres => Number((1000 * metres).toPrecision(4))).join(" × ");
  const colours = triangles.length ? "Red moves outwards and blue inwards" : "The reddest of the points move most";
  return [
    `${millimetres} mm`,
    hasMode ? `${colours}; the motion is exaggerated` : "This mode did not fit into the page; export it as vtu",
    ...count < data.allPoints ? [`Drawn with ${count} of ${data.allPoints} points`] : [],
    ...isResolved ? [] : ["This mode's waves are too short for the points, so it is drawn roughly"],
    ...data.sparing ? ["Slight motion along the surface is left out"] : [],
    "Drag or use the arrow keys to turn it, and + and − to zoom.",
  ].join(". ");
}

/** @param {Element} stage A body's part of the page. */
function sceneView(stage) {
  const script = stage.querySelector(".scene script");
  if (!script || !script.parentElement) return null;
  const scene = new Scene(JSON.parse(script.textContent || ""));
  const canvas = Object.assign(document.createElement("canvas"), {width: 880, height: 620, tabIndex: 0});
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", "The body in space, moving in the chosen mode");
  const caption = document.createElement("figcaption");
  script.parentElement.append(canvas, caption);
  listen(canvas);
  const painter = new Painter(scene, /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")));
  return {
    /** @param {number} mode */
    show(mode) {
      const hasMode = scene.choose(mode);
      caption.textContent = describe(scene, hasMode);
    },
    /** @param {number} phase */
    paint(phase) {
      const {top, bottom} = canvas.getBoundingClientRect();
      if (isStale || (bottom > 0 && top < window.innerHeight)) painter.paint(camera, phase);
    },
  };
}

function startScenes() {
  const views = [...document.querySelectorAll(".stage")].map(sceneView);
  if (!views.some(Boolean)) return;
  const [moving, turning] = [checkbox("moving"), checkbox("turning")];
  const paint = () => {
    const phase = moving.checked ? Math.cos((performance.now() - chosenAtMs) / 300) : 1;
    views.forEach(view => view && view.paint(phase));
    isStale = false;
  };
  const showChosen = () => {
    const row = document.querySelector("tr.chosen");
    const modes = row instanceof HTMLElement && row.dataset.modes ? row.dataset.modes.split(" ") : [];
    views.forEach((view, i) => view && view.show(Number(modes[i])));
    chosenAtMs = performance.now();
    isStale = true;
    paint();
  };
  document.addEventListener("modechosen", showChosen);
  moving.addEventListener("change", () => { isStale = true; });
  for (const button of document.querySelectorAll("button[data-zoom]"))
    button.addEventListener("click", () => moveCamera(0, 0, Number(button.getAttribute("data-zoom"))));
  // It holds still for the same readers as the animation does.
  turning.checked = moving.checked;
  showChosen();
  setInterval(() => {
    if (turning.checked) camera = {...camera, azimuth: camera.azimuth + TURN_PER_MS * FRAME_MS};
    if (!document.hidden && (isStale || moving.checked || turning.checked)) paint();
  }, FRAME_MS);
}

startScenes();
