// An explorer whose every number Python has computed, for every position of its sliders.

import { chart } from "./chart.js";
import { div, frame, html, moveSlider, rangeInput, readout } from "./elements.js";

/** Undoes `_pack` in `sliders.py`. */
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

/** The part of a scene as it stands with each slider at the given index. */
function pick(part, position) {
  if (Array.isArray(part)) return part.map((item) => pick(item, position));
  if (typeof part !== "object") return part;
  if (!part.by) {
    const picked = Object.entries(part).map(([key, item]) => [key, pick(item, position)]);
    return Object.fromEntries(picked);
  }
  let values = part.values;
  for (const name of part.by) values = values[position[name]];
  return values;
}

function slider({ name, label, symbol, grid, texts }, model) {
  const input = rangeInput({ name, min: 0, max: grid.length - 1, step: 1 }, (index) => {
    model.set(name, grid[index]);
    model.save_changes();
  });
  const value = html("span", { class: "ztp-value", "aria-hidden": true });
  const words = html("span", {}, `${label} `, html("i", {}, symbol));

  function update(position) {
    const index = position[name];
    moveSlider(input, index, `${symbol} = ${texts[index]}`);
    value.textContent = texts[index];
  }

  return { element: html("label", { class: "ztp-slider" }, words, value, input), update };
}

function sceneView(scene, model) {
  const sliders = scene.sliders.map((each) => slider(each, model));
  const numbers = div("readouts");
  const charts = scene.panels.map((panel) => {
    const sharesTheAxisBelow = panel.shape === "strip" && panel !== scene.panels.at(-1);
    return chart(panel.shape, { labelled: !sharesTheAxisBelow });
  });
  const element = frame(
    scene.title,
    div("controls", ...sliders.map((each) => each.element), numbers),
    div("panels", ...charts.map((each) => each.element)),
    div("note", scene.note),
  );

  function update() {
    const position = {};
    for (const { name, grid } of scene.sliders) {
      if (!grid.includes(model.get(name))) return; // The scene with this value is on its way.
      position[name] = grid.indexOf(model.get(name));
    }
    for (const each of sliders) each.update(position);
    numbers.replaceChildren(...pick(scene.readouts, position).map(readout));
    charts.forEach((each, i) => each.draw(pick(scene.panels[i], position)));
  }

  return { element, update };
}

function render({ model, el }) {
  let view = null;
  const update = () => view?.update();

  async function rebuild() {
    const packed = model.get("_packed_scene");
    const scene = await unpack(packed);
    if (packed !== model.get("_packed_scene")) return; // A newer scene overtook this one.
    view = sceneView(scene, model);
    el.replaceChildren(view.element);
    update();
  }

  model.on("change:lam", update);
  model.on("change:n", update);
  model.on("change:_packed_scene", rebuild);
  rebuild();
}

export default { render };
