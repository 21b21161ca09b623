// Draws the scene of an explorer. Python computed every number; this file only places them.

const SCALES = { linear: (value) => value, log: Math.log, sqrt: Math.sqrt, asinh: Math.asinh };
const MARGIN = { top: 8, right: 16, left: 52, axis: 40, bare: 9 };
// Tick labels are thinned out by these estimates of their size, in pixels.
const LETTER = 6.8;
const LINE = 13;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** The part of a scene as it stands with each slider at the given index. */
function pick(part, position) {
  if (Array.isArray(part)) return part.map((item) => pick(item, position));
  return part.by ? part.by.reduce((values, name) => values[position[name]], part.values) : part;
}

function toPixels({ scale, low, high }, start, end) {
  const f = SCALES[scale];
  return (value) => +(start + ((end - start) * (f(value) - f(low))) / (f(high) - f(low))).toFixed(2);
}

const trace = (xs, ys, x, y) => "M" + xs.map((value, i) => `${x(value)},${y(ys[i])}`).join("L");

const SHAPES = {
  line: (xs, ys, x, y) => svg("path", { d: trace(xs, ys, x, y) }),
  area: (xs, ys, x, y) => svg("path", { d: trace(xs, ys, x, y) + "Z" }),
  point: (at, height, x, y) => svg("circle", { cx: x(at), cy: y(height), r: 5 }),
  bars(start, heights, x, y, { step }) {
    const bars = heights.map((height, i) => {
      const [left, right] = [-0.42, 0.42].map((side) => x(start + (i + side) * step));
      return height ? `M${left},${y(0)}V${y(height)}H${right}V${y(0)}Z` : "";
    });
    return svg("path", { d: bars.join("") });
  },
};

function drawMark(mark, xs, ys, x, y) {
  const classes = [mark.kind, ...["dashed", "thin", "hollow"].filter((flag) => mark[flag])];
  const style = { class: classes.map((name) => `ztp-${name}`).join(" "), style: tint(mark) };
  return fill(SHAPES[mark.kind](xs, ys, x, y, mark), style, []);
}

const tint = ({ color }) => (color === "currentColor" ? "" : `--hue: ${color}`);

/** Every tick, or every second or third: the most that fit without touching. */
function legible(ticks, toPixel, size) {
  const apart = (a, b) => Math.abs(toPixel(a[0]) - toPixel(b[0])) >= (size(a) + size(b)) / 2;
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, i) => i % stride === 0);
    if (kept.slice(1).every((tick, i) => apart(tick, kept[i]))) return kept;
  }
}

function drawAxes(panel, { left, right, top, bottom }, x, y, labelled) {
  const rule = (kind, d) => svg("path", { class: `ztp-${kind}`, d });
  const text = (kind, place, words) => svg("text", { class: `ztp-${kind}`, ...place }, words);
  const parts = [];
  for (const [value, words] of legible(panel.y.ticks, y, () => LINE)) {
    parts.push(
      rule("grid", `M${left},${y(value)}H${right}`),
      rule("axis", `M${left},${y(value)}h-4`),
      text("y-tick", { x: left - 7, y: y(value) + 4 }, words),
    );
  }
  for (const [value, words] of legible(panel.x.ticks, x, (tick) => LETTER * tick[1].length + 5)) {
    parts.push(rule("grid", `M${x(value)},${top}V${bottom}`));
    parts.push(rule("axis", `M${x(value)},${bottom}v4`));
    if (labelled) parts.push(text("x-tick", { x: x(value), y: bottom + 18 }, words));
  }
  const upright = { transform: `translate(11,${(top + bottom) / 2}) rotate(-90)` };
  parts.push(rule("axis", `M${left},${top}V${bottom}H${right}`));
  parts.push(text("name", upright, panel.y.label));
  if (labelled) parts.push(text("name", { x: (left + right) / 2, y: bottom + 35 }, panel.x.label));
  return svg("g", { class: "ztp-axes" }, ...parts);
}

function legend(marks) {
  const same = (value) => value;
  const samples = {
    line: [[0, 22], [7, 7]],
    area: [[2, 20, 20, 2], [1, 1, 13, 13]],
    point: [11, 7],
    bars: [11, [14]],
  };
  const entries = marks.filter((mark) => mark.label).map((mark) => {
    const swatch = drawMark({ ...mark, step: 12 }, ...samples[mark.kind], same, same);
    const icon = svg("svg", { width: 22, height: 14, "aria-hidden": true }, swatch);
    return html("span", {}, icon, mark.label);
  });
  return html("div", { class: "ztp-legend" }, ...entries);
}

// Each component below returns its element, and a function that brings it to a position.

function readoutList(readouts) {
  const values = readouts.map(() => html("div", { class: "ztp-number" }));
  const rows = readouts.map((readout, i) => {
    const label = html("div", { class: "ztp-label" }, readout.label);
    return html("div", { class: "ztp-readout", style: tint(readout) }, label, values[i]);
  });
  const update = (position) =>
    readouts.forEach((readout, i) => (values[i].textContent = pick(readout.text, position)));
  return { element: html("div", { class: "ztp-readouts" }, ...rows), update };
}

function chart(panel, isLast) {
  const labelled = panel.shape !== "strip" || isLast;
  const description = `${panel.title}: ${panel.y.label} against ${panel.x.label}`;
  const canvas = svg("svg", { class: "ztp-chart", role: "img", "aria-label": description });
  const readouts = readoutList(panel.readouts);
  const title = html("div", { class: "ztp-title", style: tint(panel) }, panel.title);
  const element = html(
    "div",
    { class: `ztp-panel ztp-${panel.shape}` },
    html("div", { class: "ztp-heading" }, title, readouts.element),
    canvas,
    labelled ? legend(panel.marks) : "",
  );

  function update(position) {
    readouts.update(position);
    const box = {
      left: MARGIN.left,
      right: canvas.clientWidth - MARGIN.right,
      top: MARGIN.top,
      bottom: canvas.clientHeight - (labelled ? MARGIN.axis : MARGIN.bare),
    };
    if (box.right <= box.left) return; // Hidden, or not yet on the page.
    const x = toPixels(panel.x, box.left, box.right);
    const y = toPixels(panel.y, box.bottom, box.top);
    const marks = panel.marks.map((mark) =>
      drawMark(mark, pick(mark.x, position), pick(mark.y, position), x, y),
    );
    canvas.replaceChildren(
      drawAxes(panel, box, x, y, labelled),
      svg("g", { class: "ztp-marks" }, ...marks),
    );
  }
  return { element, update };
}

function slider({ name, label, symbol, grid, texts }, model) {
  const last = grid.length - 1;
  const input = html("input", { type: "range", name, min: 0, max: last, step: 1 });
  const value = html("span", { class: "ztp-value", "aria-hidden": true });
  const words = html("span", {}, `${label} `, html("i", {}, symbol));
  input.addEventListener("input", () => {
    model.set(name, grid[input.valueAsNumber]);
    model.save_changes();
  });

  function update(position) {
    const index = position[name];
    input.value = index;
    input.setAttribute("aria-valuetext", `${symbol} = ${texts[index]}`);
    input.style.setProperty("--filled", last && index / last);
    value.textContent = texts[index];
  }
  return { element: html("label", { class: "ztp-slider" }, words, value, input), update };
}

function explorer(scene, model) {
  const sliders = scene.sliders.map((each) => slider(each, model));
  const readouts = readoutList(scene.readouts);
  const charts = scene.panels.map((panel) => chart(panel, panel === scene.panels.at(-1)));
  const elements = (components) => components.map((component) => component.element);
  const element = html(
    "div",
    { class: "ztp-explorer mathjax_ignore", role: "group", "aria-label": scene.title },
    html("div", { class: "ztp-controls" }, ...elements([...sliders, readouts])),
    html("div", { class: "ztp-panels" }, ...elements(charts)),
    html("div", { class: "ztp-note" }, scene.note),
  );
  // JupyterLab would otherwise take the focus and the arrow keys for moving between cells.
  for (const type of ["keydown", "focusin"]) {
    element.addEventListener(type, (event) => event.stopPropagation());
  }

  function update() {
    const indices = scene.sliders.map(({ name, grid }) => [name, grid.indexOf(model.get(name))]);
    if (indices.some(([, index]) => index < 0)) return; // The scene with this value is on its way.
    const position = Object.fromEntries(indices);
    for (const component of [...sliders, readouts, ...charts]) component.update(position);
  }
  return { element, update };
}

function render({ model, el }) {
  let view;
  const update = () => view?.update();
  const resizes = new ResizeObserver(update);

  async function rebuild() {
    const packed = model.get("_packed_scene");
    const scene = await unpack(packed);
    if (packed !== model.get("_packed_scene")) return; // A newer scene overtook this one.
    view = explorer(scene, model);
    el.replaceChildren(view.element);
    resizes.disconnect();
    resizes.observe(view.element);
    update();
  }
  model.on("change:lam", update);
  model.on("change:n", update);
  model.on("change:_packed_scene", rebuild);
  rebuild();
  return () => resizes.disconnect();
}

/** Bring to life the explorers of a static page, each with a stand-in for its widget model. */
function renderWithoutKernel() {
  for (const el of document.querySelectorAll("[data-ztp-state]")) {
    const state = JSON.parse(el.dataset.ztpState);
    delete el.dataset.ztpState;
    const listeners = {};
    const model = {
      get: (name) => state[name],
      set(name, value) {
        state[name] = value;
        listeners[`change:${name}`]();
      },
      on: (event, listener) => (listeners[event] = listener),
      save_changes() {},
    };
    render({ model, el });
  }
}

export default { render };
