// The marks of a chart as SVG, and their legend. `x` and `y` turn a value into pixels.

import { classes, html, hueStyle, svg } from "./elements.js";

const LOOKS = ["dashed", "thin", "hollow", "square", "faint"];
// As a share of the step from one bar to the next.
const HALF_BAR = 0.42;
// Where each kind of mark lies in a legend's icon, in pixels.
const ICON_SIZE = { width: 22, height: 14 };
const ICON_PLACES = {
  line: { x: [0, 22], y: [7, 7] },
  area: { x: [2, 20, 20, 2], y: [1, 1, 13, 13] },
  point: { x: 11, y: 7 },
  dots: { x: [11], y: [7] },
  bars: { x: 11, y: [14], step: 12 },
};

function linePath(mark, x, y) {
  const corners = mark.x.map((at, i) => `${x(at)},${y(mark.y[i])}`);
  return corners.length === 0 ? "" : `M${corners.join("L")}`;
}

function areaPath(mark, x, y) {
  return mark.x.length === 0 ? "" : `${linePath(mark, x, y)}Z`;
}

/** Each dot is a line too short to see, but for its round or square ends. */
function dotsPath(mark, x, y) {
  return mark.x.map((at, i) => `M${x(at)},${y(mark.y[i])}h0.01`).join("");
}

/** Error bars. Each of the mark's heights is a pair. */
function spansPath(mark, x, y) {
  return mark.y.map(([low, high], i) => `M${x(mark.x[i])},${y(low)}V${y(high)}`).join("");
}

function barsPath(mark, x, y) {
  const bars = mark.y.map((height, i) => {
    if (height === 0) return "";
    const left = x(mark.x + (i - HALF_BAR) * mark.step);
    const right = x(mark.x + (i + HALF_BAR) * mark.step);
    return `M${left},${y(0)}V${y(height)}H${right}V${y(0)}Z`;
  });
  return bars.join("");
}

const PATHS = { line: linePath, area: areaPath, dots: dotsPath, spans: spansPath, bars: barsPath };

export function drawMark(mark, x, y) {
  const names = [mark.kind, ...LOOKS.filter((look) => mark[look])];
  const style = { class: classes(names.join(" ")), style: hueStyle(mark.color) };
  if (mark.kind === "point") return svg("circle", { cx: x(mark.x), cy: y(mark.y), r: 5, ...style });
  return svg("path", { d: PATHS[mark.kind](mark, x, y), ...style });
}

function legendEntry(mark) {
  const unscaled = (pixels) => pixels;
  const swatch = drawMark({ ...mark, ...ICON_PLACES[mark.kind] }, unscaled, unscaled);
  const icon = svg("svg", { ...ICON_SIZE, "aria-hidden": true }, swatch);
  return html("span", {}, icon, mark.label);
}

export function legend(marks) {
  return marks.filter((mark) => mark.label).map(legendEntry);
}
