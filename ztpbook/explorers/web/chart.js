// Draws a panel, as `_scene.py` describes one, in SVG. It only places the numbers that it is given.
//
// A panel made in the page may also be `clipped` to its axes, and have two `tags` at its right.

import { classes, div, hueStyle, readout, svg } from "./elements.js";
import { drawMark, legend } from "./marks.js";

const SCALES = { linear: (value) => value, log: Math.log, sqrt: Math.sqrt, asinh: Math.asinh };

// All lengths are in pixels.
const MARGIN = {
  top: 8,
  right: 16,
  rightWithTags: 38,
  left: 52,
  leftOfTicks: 24,
  leftWithoutName: 34,
  bottom: 40,
  bottomWithoutLabels: 9,
};
const TICK_LENGTH = 4;
const GAP_BETWEEN_TICKS = 5;
const GAP_BETWEEN_TAGS = 2;
// Estimates of the size of a text. Its baseline lies below its middle.
const LETTER_WIDTH = 6.8;
const LINE_HEIGHT = 13;
const BASELINE_DROP = 4;

/** The function that takes a value on an axis to its place between two pixels. */
function toPixels({ scale = "linear", low, high }, start, end) {
  const scaled = SCALES[scale];
  const length = scaled(high) - scaled(low);
  return (value) => {
    const pixel = start + ((end - start) * (scaled(value) - scaled(low))) / length;
    return Number(pixel.toFixed(2));
  };
}

const textWidth = (text) => LETTER_WIDTH * text.length;
const svgText = (name, place, text) => svg("text", { class: classes(name), ...place }, text);
const svgRule = (name, d) => svg("path", { class: classes(name), d });

/** Every tick, or every second or third: the most whose labels fit without touching. */
function legibleTicks(ticks) {
  const touch = (a, b) => Math.abs(a.centre - b.centre) < (a.size + b.size) / 2;
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, i) => i % stride === 0);
    const crowded = kept.some((tick, i) => i > 0 && touch(tick, kept[i - 1]));
    if (!crowded) return kept;
  }
}

function drawYTicks(axis, box, y) {
  const ticks = axis.ticks.map(([value, text]) => ({ text, centre: y(value), size: LINE_HEIGHT }));
  return legibleTicks(ticks).flatMap(({ text, centre }) => [
    svgRule("grid", `M${box.left},${centre}H${box.right}`),
    svgRule("axis", `M${box.left},${centre}h-${TICK_LENGTH}`),
    svgText("y-tick", { x: box.left - 7, y: centre + BASELINE_DROP }, text),
  ]);
}

function drawXTicks(axis, box, x, labelled) {
  const ticks = axis.ticks.map(([value, text]) => {
    // A label that would leave the chart on the right is moved in.
    const centre = Math.min(x(value), box.right + MARGIN.right - textWidth(text) / 2);
    return { text, at: x(value), centre, size: textWidth(text) + GAP_BETWEEN_TICKS };
  });
  const parts = [];
  for (const { text, at, centre } of legibleTicks(ticks)) {
    parts.push(svgRule("grid", `M${at},${box.top}V${box.bottom}`));
    parts.push(svgRule("axis", `M${at},${box.bottom}v${TICK_LENGTH}`));
    if (labelled) parts.push(svgText("x-tick", { x: centre, y: box.bottom + 18 }, text));
  }
  return parts;
}

function drawAxes(panel, box, x, y, { labelled, namesY }) {
  const { left, right, top, bottom } = box;
  const parts = [
    ...drawYTicks(panel.y, box, y),
    ...drawXTicks(panel.x, box, x, labelled),
    svgRule("axis", `M${left},${top}V${bottom}H${right}`),
  ];
  const upright = { transform: `translate(11,${(top + bottom) / 2}) rotate(-90)` };
  const under = { x: (left + right) / 2, y: bottom + 35 };
  if (namesY) parts.push(svgText("name", upright, panel.y.label));
  if (labelled) parts.push(svgText("name", under, panel.x.label));
  return svg("g", { class: "ztp-axes" }, ...parts);
}

function drawMarks(panel, box, x, y) {
  const marks = panel.marks.map((mark) => drawMark(mark, x, y));
  if (!panel.clipped) return svg("g", { class: "ztp-marks" }, ...marks);
  // An inner SVG hides whatever leaves it.
  const view = {
    x: box.left,
    y: box.top,
    width: box.right - box.left,
    height: box.bottom - box.top,
  };
  const viewBox = `${view.x} ${view.y} ${view.width} ${view.height}`;
  return svg("svg", { class: "ztp-marks", ...view, viewBox }, ...marks);
}

/** Names for two heights, at the right of the chart, moved apart if they would touch. */
function drawTags(tags, box, y) {
  const [upper, lower] = [...tags].sort((a, b) => b.value - a.value);
  const overlap = Math.max(0, LINE_HEIGHT + GAP_BETWEEN_TAGS - (y(lower.value) - y(upper.value)));
  const drawTag = ({ value, text }, shift) =>
    svgText("tag", { x: box.right + 6, y: y(value) + BASELINE_DROP + shift }, text);
  return [drawTag(upper, -overlap / 2), drawTag(lower, overlap / 2)];
}

/** The rectangle inside the axes. */
function plotBox(panel, canvas, { labelled, namesY }) {
  const widestTick = Math.max(...panel.y.ticks.map(([, text]) => textWidth(text)));
  return {
    left: namesY ? Math.max(MARGIN.left, widestTick + MARGIN.leftOfTicks) : MARGIN.leftWithoutName,
    right: canvas.clientWidth - (panel.tags ? MARGIN.rightWithTags : MARGIN.right),
    top: MARGIN.top,
    bottom: canvas.clientHeight - (labelled ? MARGIN.bottom : MARGIN.bottomWithoutLabels),
  };
}

/**
 * An element, and `draw`, which puts a panel in it. It redraws itself when its size changes.
 * With `labelled` it has a legend and words on its x axis, and with `namesY` a name on its y axis.
 */
export function chart(shape, { labelled = true, namesY = true } = {}) {
  const canvas = svg("svg", { class: "ztp-chart", role: "img" });
  const title = div("title");
  const numbers = div("readouts");
  const key = div("legend");
  const element = div(`panel ${shape}`, div("heading", title, numbers), canvas, key);
  let panel = null;

  function fitToCanvas() {
    if (panel === null) return;
    const box = plotBox(panel, canvas, { labelled, namesY });
    if (box.right <= box.left) return; // Hidden, or not yet on the page.
    const x = toPixels(panel.x, box.left, box.right);
    const y = toPixels(panel.y, box.bottom, box.top);
    const axes = drawAxes(panel, box, x, y, { labelled, namesY });
    // A browser that prints at another size without saying so then scales the drawing.
    canvas.setAttribute("viewBox", `0 0 ${canvas.clientWidth} ${canvas.clientHeight}`);
    canvas.replaceChildren(axes, drawMarks(panel, box, x, y));
    if (panel.tags) canvas.append(...drawTags(panel.tags, box, y));
  }

  function draw(next) {
    panel = next;
    title.textContent = panel.title;
    title.style = hueStyle(panel.color);
    canvas.setAttribute("aria-label", `${panel.title}: ${panel.y.label} against ${panel.x.label}`);
    if (panel.readouts) numbers.replaceChildren(...panel.readouts.map(readout));
    if (labelled) key.replaceChildren(...legend(panel.marks));
    fitToCanvas();
  }

  new ResizeObserver(fitToCanvas).observe(element);
  matchMedia("print").addEventListener("change", fitToCanvas);
  return { element, draw };
}
