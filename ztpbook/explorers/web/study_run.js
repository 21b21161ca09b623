// The study's second part: many samples from one cell, and the running averages of the estimates.

import { chart } from "./chart.js";
import { div, html } from "./elements.js";
import { button, section, statusLine } from "./forms.js";
import { jobRunner } from "./jobs.js";
import { withCommas } from "./numbers.js";
import { averageInWords, averagesPanel, averagesTable, backdropFor } from "./study_averages.js";
import { extendTo, saveButton } from "./study_shared.js";
import { studyCell } from "./twin.js";

const POINTS_IN_A_RUN = 240;
const ANIMATION_MS = 4000;
const FRAME_MS = 16;
// A standard error needs two.
const FEWEST_SAMPLES = 2;
// A run names its own seed, so it stays when the seed changes.
const RUN_SETTINGS = ["lam", "n", "replications"];

const nextFrame = () => new Promise((resume) => setTimeout(resume, FRAME_MS));

export function manySamples(study) {
  const averages = chart("full tall");
  const table = html("div", { role: "table" });
  const status = statusLine();
  const progress = div("progress");
  const runner = jobRunner();
  // The present run. `reset` makes a new one.
  let settings;
  let backdrop;
  let cell;
  let history;
  // The last run to end, as `{ settings, history, words }`. It comes back with its settings.
  let ended = study.memory.recall("run");

  function drawRun() {
    averages.draw(averagesPanel(backdrop, history));
    table.replaceChildren(...averagesTable(history));
  }

  function recordPoint() {
    const count = cell.count();
    const isNew = count !== history.at(-1)?.count;
    if (count >= FEWEST_SAMPLES && isNew) history.push({ count, rows: cell.rows() });
  }

  /** A job whose points lie evenly along the log axis. If animated, they come evenly in time. */
  function* drawSamples(isAnimated) {
    const { low, high } = backdrop.x;
    const begun = performance.now();
    for (let point = 0; point <= POINTS_IN_A_RUN; point++) {
      const share = point / POINTS_IN_A_RUN;
      const due = begun + share * ANIMATION_MS;
      while (isAnimated && performance.now() < due) yield nextFrame();
      const samples = Math.round(low * (high / low) ** share);
      yield* extendTo(cell, settings.n, Math.max(FEWEST_SAMPLES, samples));
      recordPoint();
    }
  }

  function stopAndSay(words) {
    runner.stop();
    drawRun();
    runButton.textContent = "Run";
    save.disabled = history.length === 0;
    progress.textContent = "";
    status.textContent = words;
  }

  function finish(opening) {
    recordPoint();
    const samples = `${withCommas(cell.count())} samples with seed ${settings.seed}`;
    const words = `${opening} ${samples}, ${averageInWords(backdrop, cell.rows())}`;
    stopAndSay(words);
    ended = { settings, history, words };
    study.memory.keep("run", ended);
  }

  function reset() {
    settings = study.settings();
    backdrop = backdropFor(settings);
    cell = studyCell(settings.lam, settings.n, settings.seed);
    history = [];
    const planned = withCommas(settings.replications);
    stopAndSay(`Press Run to draw ${planned} samples. Where will the average of Ĝ settle?`);
  }

  function followSettings() {
    reset();
    if (!RUN_SETTINGS.every((name) => ended?.settings[name] === settings[name])) return;
    ({ settings, history } = ended);
    stopAndSay(ended.words);
  }

  async function start() {
    reset();
    runButton.textContent = "Stop";
    status.textContent = "Running… ";
    const isAnimated = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    let pointsDrawn = 0;
    const { finished } = await runner.start(drawSamples(isAnimated), () => {
      progress.textContent = `${withCommas(cell.count())} of ${withCommas(settings.replications)}`;
      if (isAnimated && history.length > pointsDrawn) drawRun();
      pointsDrawn = history.length;
    });
    if (finished) finish("After");
  }

  function runOrStop() {
    if (runner.isBusy()) finish("Stopped. After");
    else if (study.checkSettings()) start();
  }

  const runButton = button("Run", runOrStop, "ztp-main");
  const save = saveButton(() => {
    return { name: `run-seed-${settings.seed}`, rows: history.at(-1).rows };
  });
  study.follow(RUN_SETTINGS, followSettings);
  const outcome = div("outcome", status, progress);
  const element = section("Many samples", [runButton, save], averages.element, table, outcome);
  return { element, start, stop: runner.stop };
}
