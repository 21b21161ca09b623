// The study explorer: its settings, and the three parts that follow them.

import { SETTINGS } from "python";
import { div, frame } from "./elements.js";
import { NO_MEMORY, statusLine } from "./forms.js";
import { paperFigures } from "./study_figures.js";
import { manySamples } from "./study_run.js";
import { oneSample } from "./study_sample.js";
import { settingField } from "./study_settings.js";

function render({ model, el, memory = NO_MEMORY }) {
  for (const [name, value] of Object.entries(memory.recall("settings") ?? {})) {
    model.set(name, value);
  }
  const problems = statusLine("problem");
  const fields = SETTINGS.map((setting) => settingField(setting, model, showProblems));
  const invalidFields = () => fields.filter((field) => !field.isValid());

  function showProblems() {
    for (const field of fields) field.box.setAttribute("aria-invalid", !field.isValid());
    const sentences = invalidFields().map((field) => field.problem());
    problems.textContent = sentences.join(" ");
  }

  // What the three parts may ask of the settings.
  const study = {
    memory,
    settings: () => Object.fromEntries(SETTINGS.map(({ name }) => [name, model.get(name)])),
    setSeed: fields.find((field) => field.name === "seed").send,
    /** Do this now, and whenever one of the named settings changes. */
    follow(names, action) {
      for (const name of names) model.on(`change:${name}`, () => action());
      action();
    },
    /** Whether every box holds a value that can be used. If not, go to the first that does not. */
    checkSettings() {
      for (const field of fields) field.confirm();
      const invalid = invalidFields();
      if (invalid.length > 0) invalid[0].box.focus();
      return invalid.length === 0;
    },
  };
  const sample = oneSample(study);
  const run = manySamples(study);
  const figures = paperFigures(study);
  for (const { name, box } of fields) {
    model.on(`change:${name}`, () => memory.keep("settings", study.settings()));
    box.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && study.checkSettings()) run.start();
    });
  }
  const note =
    "Everything is computed in this page, where a seed always gives the same samples. " +
    "Python has its own random numbers, so there the same seed gives other samples.";
  el.replaceChildren(
    frame(
      "Run the simulation study",
      div("controls settings", ...fields.map((field) => field.element), problems),
      sample.element,
      run.element,
      figures.element,
      div("note", note),
    ),
  );
  return function cleanUp() {
    run.stop();
    figures.stop();
  };
}

export default { render };
