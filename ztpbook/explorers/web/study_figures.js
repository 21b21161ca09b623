// The study's third part: the paper's two figures, drawn again for each seed.

import { COLORS, PAPER } from "python";
import { chart } from "./chart.js";
import { div } from "./elements.js";
import { button, menu, section, statusLine } from "./forms.js";
import { jobRunner } from "./jobs.js";
import { legend } from "./marks.js";
import { roundAxis, withCommas } from "./numbers.js";
import { extendTo, rowOf, saveButton } from "./study_shared.js";
import { studyCell } from "./twin.js";

const FIGURES = [
  { title: "Figure 1. Relative bias without its sign, %", measure: "relative_bias", scale: 100 },
  { title: "Figure 2. Mean squared error × 1,000", measure: "mse", scale: 1000 },
];
// Each estimator's points are moved sideways by a factor, so that no bar hides another.
const SERIES = [
  { estimator: "standard", sideways: 1 / 1.07, square: false },
  { estimator: "corrected", sideways: 1.07, square: true },
];
const SIZE_AXIS = {
  label: "sample size n",
  scale: "log",
  low: PAPER.sizes[0] / 1.3,
  high: PAPER.sizes.at(-1) * 1.3,
  ticks: PAPER.sizes.map((n) => [n, String(n)]),
};
const CELLS = PAPER.lams.length * PAPER.sizes.length;
const MOST_EARLIER_RUNS = 20;
const LAST_SEED = 2 ** 53;
const REDRAW = "Redraw with a new seed";

/** A job that runs the paper's study. It adds the rows of each finished cell to `cells`. */
function* paperStudy(replications, seed, cells) {
  for (const lam of PAPER.lams) {
    for (const n of PAPER.sizes) {
      const cell = studyCell(lam, n, seed);
      yield* extendTo(cell, n, replications);
      cells.push(cell.rows());
    }
  }
}

/** One estimator in one panel: faint lines for earlier runs, the exact curve, and this run. */
function seriesMarks({ measure, scale }, lam, { estimator, sideways, square }, latest, earlier) {
  function points(cells) {
    const rows = cells.map((cell) => rowOf(cell, estimator)).filter((row) => row.lam === lam);
    const errorBar = (row) => {
      const reach = 2 * row[`${measure}_se`];
      return [Math.max(0, scale * (row[measure] - reach)), scale * (row[measure] + reach)];
    };
    return {
      x: rows.map((row) => row.n * sideways),
      y: rows.map((row) => scale * row[measure]),
      bars: rows.map(errorBar),
    };
  }

  const color = COLORS[estimator];
  const exact = PAPER.exact[measure][estimator][PAPER.lams.indexOf(lam)];
  const found = points(latest);
  return [
    ...earlier.map(points).map(({ x, y }) => ({ kind: "line", x, y, color, faint: true })),
    { kind: "line", x: PAPER.sizes, y: exact.map((value) => scale * value), color },
    { kind: "spans", x: found.x, y: found.bars, color },
    { kind: "dots", x: found.x, y: found.y, color, square },
  ];
}

function figurePanel(figure, lam, latest, earlier) {
  const marks = SERIES.flatMap((series) => seriesMarks(figure, lam, series, latest, earlier));
  // The top is set for the paper's replications, so that it hardly ever moves with the seed.
  const usualTop = figure.scale * PAPER.tops[figure.measure][PAPER.lams.indexOf(lam)];
  const top = Math.max(usualTop, ...marks.flatMap((mark) => mark.y.flat()));
  return { title: `λ = ${lam}`, x: SIZE_AXIS, y: roundAxis(figure.title, 0, top), marks };
}

/** One of the paper's figures: a title, and a small chart for each λ. */
function figureRow(figure) {
  const charts = PAPER.lams.map(() => chart("quarter", { namesY: false }));
  const quarters = div("quarters", ...charts.map((each) => each.element));

  function draw(latest, earlier) {
    PAPER.lams.forEach((lam, i) => charts[i].draw(figurePanel(figure, lam, latest, earlier)));
  }

  return { elements: [div("subtitle", figure.title), quarters], draw };
}

function figureLegend() {
  const dots = SERIES.map(({ estimator, square }) => {
    return { kind: "dots", label: estimator, color: COLORS[estimator], square };
  });
  const lines = [
    { kind: "line", label: "exact" },
    { kind: "line", label: "earlier seeds", faint: true },
  ];
  return div("legend", ...legend([...dots, ...lines]));
}

function figuresInWords({ seed, cells }) {
  const showsLessBias = (cell) =>
    rowOf(cell, "corrected").relative_bias < rowOf(cell, "standard").relative_bias;
  return (
    `With seed ${seed}, the corrected estimator shows less bias than the standard one in ` +
    `${cells.filter(showsLessBias).length} of the ${CELLS} cells, or pairs of λ and n. ` +
    `On the exact curves, which have no noise, it has less in ${PAPER.cellsWithLessBias}. ` +
    "The bar through each point reaches two standard errors either way."
  );
}

function replicationsMenu(onChoice) {
  const papers = PAPER.replications;
  const options = [
    [papers, `${withCommas(papers)} (the paper’s)`],
    [10 * papers, withCommas(10 * papers)],
    [100 * papers, withCommas(100 * papers)],
  ];
  return menu("Samples per cell", options, (chosen) => onChoice(Number(chosen)));
}

export function paperFigures(study) {
  const figures = FIGURES.map(figureRow);
  const status = statusLine();
  const progress = div("progress");
  const runner = jobRunner();
  let replications = PAPER.replications;
  // The finished runs, each `{ seed, replications, cells }`, all of one size. The latest is last.
  let runs = [];

  function showRuns(opening = "") {
    const latest = runs.at(-1);
    const earlier = runs.slice(0, -1).map((run) => run.cells);
    for (const figure of figures) figure.draw(latest?.cells ?? [], earlier);
    status.textContent = opening + (latest ? figuresInWords(latest) : "");
    redrawButton.textContent = REDRAW;
    progress.textContent = "";
    save.disabled = !latest;
  }

  async function start() {
    const { seed } = study.settings();
    const cells = [];
    const { finished } = await runner.start(paperStudy(replications, seed, cells), () => {
      redrawButton.textContent = "Stop";
      progress.textContent = `cell ${cells.length + 1} of ${CELLS}`;
    });
    if (!finished) return;
    const earlier = runs.filter((run) => run.seed !== seed && run.replications === replications);
    runs = [...earlier.slice(-MOST_EARLIER_RUNS), { seed, replications, cells }];
    showRuns();
  }

  function redrawOrStop() {
    if (runner.isBusy()) {
      runner.stop();
      // The menu goes back to the size of the run that is still shown.
      replications = runs.at(-1)?.replications ?? replications;
      amount.input.value = replications;
      showRuns(runs.length > 0 ? "Stopped, so the finished run stays. " : "Stopped. ");
    } else if (study.checkSettings()) {
      const { seed } = study.settings();
      study.setSeed(seed === LAST_SEED ? 1 : seed + 1);
    }
  }

  const redrawButton = button(REDRAW, redrawOrStop, "ztp-wide");
  const save = saveButton(() => {
    const { seed, cells } = runs.at(-1);
    return { name: `simulation-seed-${seed}`, rows: cells.flat() };
  });
  const amount = replicationsMenu((chosen) => {
    replications = chosen;
    start();
  });
  showRuns();
  study.follow(["seed"], start);
  const element = section(
    "The paper’s two figures",
    [redrawButton, save],
    div("bar", amount.element, progress),
    ...figures.flatMap((figure) => figure.elements),
    figureLegend(),
    div("outcome", status),
  );
  return { element, stop: runner.stop };
}
