// How a run of many samples is shown: a chart of its running averages, a table, and a sentence.
//
// A run's `history` holds `{ count, rows }` for each point that the chart has reached.

import { COLORS } from "python";
import { html, hueStyle, INK } from "./elements.js";
import { fixed, roundAxis, withCommas } from "./numbers.js";
import { rowOf } from "./study_shared.js";
import { expectedGini, populationGini, studyCell } from "./twin.js";

const METHODS = Object.keys(COLORS);
// No reader can choose this seed, so the trial's samples are not the run's.
const TRIAL_SEED = -1;
const TRIAL_COUNTS = 20_000;
// From halfway along the log axis, the chart has room for this many standard errors either way.
const ERRORS_IN_VIEW = 2.5;
// A run as short as this has ticks at 2 and 5 too.
const SHORT_RUN = 100;
// A bias of fewer standard errors than this can be lost in a run's noise.
const CLEAR_BIAS = 4;
const MOST_DECIMALS = 10;

/** The standard deviation of Ĝ, roughly, from a short trial. */
function trialDeviation(lam, n) {
  const trial = studyCell(lam, n, TRIAL_SEED);
  trial.extend(Math.ceil(TRIAL_COUNTS / (n + 5))); // A small sample has costs besides its counts.
  return rowOf(trial.rows(), "standard").bias_se * Math.sqrt(trial.count());
}

/** A log axis, from the power of ten at or below a tenth of √replications. */
function samplesAxis(replications) {
  const first = Math.max(1, 10 ** Math.floor(Math.log10(replications) / 2 - 1));
  const digits = replications < SHORT_RUN ? [1, 2, 5] : [1];
  const values = [];
  for (let power = first; power <= replications; power *= 10) {
    values.push(...digits.map((digit) => digit * power));
  }
  const shown = values.filter((value) => value <= replications);
  const ticks = shown.map((value) => [value, withCommas(value)]);
  const label = "samples drawn (log scale)";
  return { label, scale: "log", low: first, high: replications, ticks };
}

/** What stays still throughout a run: the exact values, and the axes. */
export function backdropFor({ lam, n, replications }) {
  const gini = populationGini(lam);
  const expected = expectedGini(lam, n);
  const halfway = Math.sqrt(replications);
  const swing = (ERRORS_IN_VIEW * trialDeviation(lam, n)) / Math.sqrt(halfway);
  const low = Math.max(0, Math.min(gini, expected) - swing);
  const high = Math.max(gini, expected) + swing;
  const y = roundAxis("average of the estimates", low, high);
  return { gini, expected, x: samplesAxis(replications), y };
}

const averageOf = (row) => row.gini + row.bias;

/** One coordinate of the polygon between two curves: out along one, and back along the other. */
const outline = (oneEdge, otherEdge) => [...oneEdge, ...[...otherEdge].reverse()];

function averageMarks(method, history) {
  const counts = history.map((point) => point.count);
  const rows = history.map((point) => rowOf(point.rows, method));
  const upper = rows.map((row) => averageOf(row) + 2 * row.bias_se);
  const lower = rows.map((row) => averageOf(row) - 2 * row.bias_se);
  const color = COLORS[method];
  return {
    band: { kind: "area", x: outline(counts, counts), y: outline(upper, lower), color },
    line: { kind: "line", x: counts, y: rows.map(averageOf), color, label: method },
  };
}

export function averagesPanel({ gini, expected, x, y }, history) {
  function levelLine(name, height) {
    const label = `${name} = ${fixed(height, 5)}`;
    return { kind: "line", x: [x.low, x.high], y: [height, height], color: INK, thin: true, label };
  }

  const standard = averageMarks("standard", history);
  const corrected = averageMarks("corrected", history);
  return {
    title: "Running averages, with bands of two standard errors",
    x,
    y,
    marks: [
      standard.band,
      corrected.band,
      { ...levelLine("true G", gini), dashed: true },
      levelLine("E(Ĝ)", expected),
      corrected.line,
      standard.line,
    ],
    clipped: true,
    tags: [
      { value: gini, text: "G" },
      { value: expected, text: "E(Ĝ)" },
    ],
  };
}

/** A figure and its standard error, to the second digit of that error. With none, four digits. */
function withError(value, se, { plus = "", unit = "" } = {}) {
  const precision = se > 0 ? se : Math.abs(value) / 100;
  const secondDigit = 1 - Math.floor(Math.log10(precision));
  const decimals = Math.min(MOST_DECIMALS, Math.max(0, secondDigit));
  return { text: fixed(value, decimals, plus) + unit, error: `± ${fixed(se, decimals)}${unit}` };
}

const MEASURES = {
  Average: (row) => withError(averageOf(row), row.bias_se),
  "Relative bias": (row) =>
    withError((100 * row.bias) / row.gini, 100 * row.relative_bias_se, { plus: "+", unit: "%" }),
  "Mean squared error ×\u00a01,000": (row) => withError(1000 * row.mse, 1000 * row.mse_se),
};
// The no-break space keeps the cell as tall as one with an error.
const NOT_YET = { text: "–", error: "\u00a0" };

function tableCell(role, { text, error }, color) {
  const errorPart = html("span", { class: "ztp-error" }, error);
  return html("div", { role, style: hueStyle(color) }, text, " ", errorPart);
}

function tableRow(name, cells) {
  const heading = html("div", { role: "rowheader" }, name);
  return html("div", { role: "row", class: "ztp-row" }, heading, ...cells);
}

/** The rows of the table under the chart. */
export function averagesTable(history) {
  const latest = history.at(-1);
  const headings = METHODS.map((method) =>
    tableCell("columnheader", { text: method, error: "± standard error" }, COLORS[method]),
  );
  const body = Object.entries(MEASURES).map(([name, measure]) => {
    const figure = (method) => (latest ? measure(rowOf(latest.rows, method)) : NOT_YET);
    const cells = METHODS.map((method) => tableCell("cell", figure(method)));
    return tableRow(name, cells);
  });
  return [tableRow("", headings), ...body];
}

/** Where the average of Ĝ has settled, as the end of a sentence. */
export function averageInWords({ gini, expected }, rows) {
  const row = rowOf(rows, "standard");
  const se = row.bias_se;
  if (se === 0) {
    return (
      "every estimate was the same, so the standard errors mean nothing. " +
      "Run again with more replications."
    );
  }
  const errorsFrom = (target) => fixed(Math.abs(averageOf(row) - target) / se, 1);
  const distances =
    `the average of Ĝ is ${errorsFrom(expected)} standard errors from its expectation ` +
    `E(Ĝ), and ${errorsFrom(gini)} from the true G.`;
  const biasIsClear = Math.abs(expected - gini) >= CLEAR_BIAS * se;
  if (biasIsClear) return distances;
  return `${distances} Here the bias is too small for this run to show it clearly.`;
}
