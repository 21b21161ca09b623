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
  // The last `whole` run and the last `partial` one, each `{ settings, history, words, file }`.
  // A run comes back with its settings, and a partial one never takes a whole one's place.
  const ended = study.memory.recall("runs") ?? {};
  const endedRun = () => [ended.whole, ended.partial].find(hasTheseSettings);
  const hasTheseSettings = (run) =>
    RUN_SETTINGS.every((name) => run?.settings[name] === settings[name]);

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

  function showEndedRun(opening = "") {
    const run = endedRun();
    history = run.history;
    stopAndSay(opening + run.words);
  }

  function finish() {
    recordPoint();
    const { seed, replications } = settings;
    const drawn = cell.count();
    const outcome = `samples with seed ${seed}, ${averageInWords(backdrop, cell.rows())}`;
    const share = `${withCommas(drawn)} of ${withCommas(replications)}`;
    const isWhole = drawn === replications;
    const words = isWhole ? `After ${withCommas(drawn)}` : `Stopped: a partial run. After ${share}`;
    const file = `run-seed-${seed}${isWhole ? "" : `-partial-${drawn}-of-${replications}`}`;
    const run = { settings, history, words: `${words} ${outcome}`, file };
    ended[isWhole ? "whole" : "partial"] = run;
    study.memory.keep("runs", ended);
    showEndedRun(endedRun() === run ? "" : `Stopped at ${share}, so the finished run stays. `);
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
    if (endedRun()) showEndedRun();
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
    if (finished) finish();
  }

  function runOrStop() {
    if (runner.isBusy()) finish();
    else if (study.checkSettings()) start();
  }

  const runButton = button("Run", runOrStop, "ztp-main");
  const save = saveButton(() => ({ name: endedRun().file, rows: history.at(-1).rows }));
  study.follow(RUN_SETTINGS, followSettings);
  const outcome = div("outcome", status, progress);
  const element = section("Many samples", [runButton, save], averages.element, table, outcome);
  return { element, start, stop: runner.stop };
}
