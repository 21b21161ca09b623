// The counts explorer: a box for the reader's counts, kept in step with the widget's `counts`.

import { EXAMPLES, LIMITS } from "python";
import { countsReport } from "./counts_report.js";
import { div, frame, html } from "./elements.js";
import { menu, NO_MEMORY, statusLine } from "./forms.js";
import { withCommas } from "./numbers.js";
import { ascend, LIST, readCounts, TABLE, Unreadable } from "./pasted.js";
import { sum } from "./twin.js";

// More counts than this are written as a table, if that keeps their order.
const LONGEST_LIST = 100;
// The menu's value when the box holds none of the bundled tables.
const OWN_COUNTS = "";

const sameRuns = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function formatFor(runs) {
  const isAscending = ascend(runs.map(([count]) => count));
  const isLong = sum(runs.map(([, often]) => often)) > LONGEST_LIST;
  return isAscending && isLong ? TABLE : LIST;
}

/** Radio buttons for the two formats. `group` must be unique in the page. */
function formatChoice(group, onChange) {
  const radios = new Map();
  const element = html("div", { role: "radiogroup", "aria-label": "Format" });
  for (const format of [LIST, TABLE]) {
    const radio = html("input", { type: "radio", name: group });
    radio.addEventListener("change", onChange);
    radios.set(format, radio);
    element.append(html("label", {}, radio, format.name));
  }

  function choose(format) {
    radios.get(format).checked = true;
  }

  return { element, choose, chosen: () => (radios.get(TABLE).checked ? TABLE : LIST) };
}

function render({ model, el, memory = NO_MEMORY }) {
  const id = `ztp-${Math.random().toString(36).slice(2)}`;
  const box = html("textarea", {
    rows: 5,
    "aria-label": "Your counts",
    "aria-describedby": id,
    // A browser's spelling checker can send text to its maker.
    spellcheck: false,
    autocomplete: "off",
    autocapitalize: "off",
  });
  const formats = formatChoice(id, changeFormat);
  const bundled = EXAMPLES.map(({ name, title }) => [name, title]);
  const examples = menu("Data", [[OWN_COUNTS, "Your own counts"], ...bundled], chooseData);
  const hint = div("hint");
  const problem = statusLine("problem");
  const doubts = statusLine("warnings");
  const report = countsReport(model.get("_level"));
  // What the box holds, which is null if it cannot be read, and the bundled table that it matches.
  let runs;
  let example;
  // The reader's text is kept while they look at a bundled table.
  let own = { text: "", format: null };

  /** Read the box, and show what it holds. */
  function read() {
    const format = formats.chosen();
    let blanks = 0;
    let warnings = [];
    try {
      ({ runs, blanks, warnings } = readCounts(box.value, format));
      problem.textContent = "";
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      runs = null;
      problem.textContent = error.message;
    }
    box.setAttribute("aria-invalid", runs === null);
    doubts.replaceChildren(...warnings.map((warning) => div("warning", `Warning: ${warning} `)));
    hint.textContent = format.hint;
    example = EXAMPLES.find((each) => sameRuns(each.runs, runs));
    if (!example) own = { text: box.value, format: format.name };
    examples.input.value = example?.name ?? OWN_COUNTS;
    if (runs === null) report.hide();
    else report.show(runs, blanks, example?.credit ?? "");
  }

  function readAndSend() {
    read();
    memory.keep("box", { text: box.value, format: formats.chosen().name, own });
    model.set("counts", runs);
    model.save_changes();
  }

  function fillBox({ text, format }) {
    box.value = text;
    if (format) formats.choose(format === TABLE.name ? TABLE : LIST);
  }

  function chooseData(name) {
    if (name === OWN_COUNTS) {
      fillBox(own);
    } else {
      const chosen = EXAMPLES.find((each) => each.name === name);
      box.value = formats.chosen().write(chosen.runs);
    }
    readAndSend();
  }

  /** A bundled table is rewritten, to show the format. The reader's own text never is. */
  function changeFormat() {
    const previous = formats.chosen() === TABLE ? LIST : TABLE;
    const isAsWeWroteIt = example && box.value === previous.write(example.runs);
    if (isAsWeWroteIt) box.value = formats.chosen().write(example.runs);
    readAndSend();
  }

  /** Write into the box the counts that came from Python, or from another view. */
  function receive() {
    if (sameRuns(model.get("counts"), runs)) return;
    const given = model.get("counts") ?? [];
    const format = formatFor(given);
    fillBox({ text: format.write(given), format: format.name });
    read();
  }

  box.addEventListener("input", readAndSend);
  model.on("change:counts", receive);
  const entry = div(
    "controls entry",
    div("bar", formats.element, examples.element),
    box,
    html("div", { id }, hint, problem, doubts),
  );
  const note = div(
    "note",
    `Up to ${withCommas(LIMITS.mostCounts)} counts. ` +
      "They are analysed in your browser, and sent to no website.",
  );
  el.replaceChildren(frame("The Gini coefficient of your counts", entry, report.element, note));
  const kept = memory.recall("box");
  if (kept) {
    own = kept.own;
    fillBox(kept);
    read();
  } else {
    receive();
  }
  return report.stop;
}

export default { render };
