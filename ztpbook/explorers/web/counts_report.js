// What the counts explorer shows: the answer, what was read, and the model check.

import { ADVICE, CLOSE_ERRORS, COLORS, ENOUGH, LIMITS, PVALUE_STEP, TEST } from "python";
import { chart } from "./chart.js";
import { div, readout } from "./elements.js";
import { chip, section, spaced, statusLine } from "./forms.js";
import { jobRunner } from "./jobs.js";
import { asReported, fixed, plural, roundAxis, withCommas } from "./numbers.js";
import { analysis, frequencies, positive, simulationError, sum, tabulate } from "./twin.js";

const CHIPS_AT_EACH_END = 12;
// Over more bars than this, the fitted frequencies are drawn as smaller dots.
const MOST_LARGE_DOTS = 20;
const HEADROOM = 1.08;

/** As Python's `str.format`, for the templates in `_analysis/advice.py`. */
function fillIn(template, words) {
  return template.replace(/\{(\w+)\}/g, (_, name) => words[name]);
}

/** The sentences of `Analysis.recommendation`. */
function recommendation(result, level) {
  function figures(estimate, [low, high]) {
    return { level, estimate: asReported(estimate), low: asReported(low), high: asReported(high) };
  }

  const { n, zeros } = result;
  const which = zeros > 0 ? " positive" : "";
  const main = figures(result[result.recommended], result.interval);
  const sentences = [fillIn(ADVICE.answer, { n: withCommas(n), which, ...main })];
  if (zeros > 0) {
    const kept = figures(result.giniWithZeros, result.intervalWithZeros);
    sentences.push(fillIn(ADVICE.withZeros, { zeros: plural(zeros, "zero"), ...kept }));
  }
  if (n + zeros < ENOUGH) {
    sentences.push(fillIn(ADVICE.notEnough, { which: "", whose: "an interval" }));
  } else if (n < ENOUGH) {
    sentences.push(fillIn(ADVICE.notEnough, { which, whose: "the first interval" }));
  }
  return sentences;
}

/** A row of figures for the positive counts, and one with the zeros if there are any. */
function estimateRows(result, level) {
  const figure = (label, value, color) => readout({ label, text: asReported(value), color });
  const interval = (label, [low, high]) =>
    readout({ label, text: `${asReported(low)} to ${asReported(high)}` });
  const intervalName = `Conservative ${level}% interval`;

  const figures = [
    figure("Fitted λ̂", result.lam),
    figure("Standard Ĝ", result.standard, COLORS.standard),
  ];
  // The correction needs the ZTP.
  if (!result.fitRejected) figures.push(figure("Corrected", result.corrected, COLORS.corrected));
  const positiveRow = div("estimates", ...figures, interval(intervalName, result.interval));
  if (result.zeros === 0) return [positiveRow];
  const zerosRow = div(
    "estimates",
    figure("Ĝ with zeros", result.giniWithZeros),
    interval(`${intervalName} with zeros`, result.intervalWithZeros),
  );
  return [positiveRow, zerosRow];
}

/** Only the digits that the simulation's noise leaves. */
function pvalueInWords(pvalue, lam) {
  if (pvalue < PVALUE_STEP) return `p < ${PVALUE_STEP}`;
  return `p = ${fixed(pvalue, simulationError(pvalue, lam) < PVALUE_STEP ? 3 : 2)}`;
}

function modelCheck({ dispersion, pvalue, lam, verdict }) {
  const unbrokenP = pvalueInWords(pvalue, lam).replaceAll(" ", "\u00a0");
  const ratio = withCommas(Number(fixed(dispersion, 2)), 2);
  const noise = CLOSE_ERRORS * simulationError(TEST.level, lam);
  const sentences = [
    `The variance is ${ratio} times that of the fitted zero-truncated Poisson, or ZTP ` +
      `(${noise > 0 ? "simulated " : ""}${unbrokenP}).`,
    ADVICE.verdicts[verdict],
  ];
  if (Math.abs(pvalue - TEST.level) < noise) sentences.push(ADVICE.closeCall);
  return sentences.join(" ");
}

function fitPanel(table, lam) {
  const { low, width, observed, fitted } = frequencies(table, lam);
  const centres = observed.map((_, i) => low + (width - 1) / 2 + i * width);
  const label = width === 1 ? "count" : `count, in bins of ${withCommas(width)}`;
  const leftEdge = low - 0.5;
  const rightEdge = leftEdge + width * centres.length;
  const tallest = Math.max(...observed, ...fitted);
  const bars = { x: centres[0], y: observed, step: width, color: COLORS.observed };
  const fit = { x: centres, y: fitted, color: COLORS.corrected };
  const isCrowded = centres.length > MOST_LARGE_DOTS;
  return {
    title: "Observed and fitted frequencies of the positive counts",
    x: roundAxis(label, leftEdge, rightEdge, { smallestStep: 1, mostTicks: 10 }),
    y: roundAxis("frequency", 0, HEADROOM * tallest, { smallestStep: 1 }),
    marks: [
      { kind: "bars", ...bars, label: "observed" },
      { kind: "line", ...fit, thin: true, dashed: true },
      { kind: "dots", ...fit, square: true, thin: isCrowded, label: "fitted ZTP" },
    ],
  };
}

/** Each count with its frequency, or the two ends of a long table. */
function tableChips({ values, freq }) {
  const rows = values.map((value, i) => [value, freq[i]]);
  const chips = (shown) => spaced(shown.map(([value, often]) => chip(value, often)));
  const between = rows.length - 2 * CHIPS_AT_EACH_END;
  if (between <= 1) return chips(rows);
  return [
    ...chips(rows.slice(0, CHIPS_AT_EACH_END)),
    div("label", `… ${withCommas(between)} more …`),
    ...chips(rows.slice(-CHIPS_AT_EACH_END)),
  ];
}

function sampleInWords(size, n, blanks) {
  let words = plural(size, "count");
  if (size > n) words += `: ${withCommas(n)} positive, and ${plural(size - n, "zero")}`;
  words += ".";
  if (blanks > 0) {
    words += ` Skipped ${plural(blanks, "blank")}. An empty line or cell is not read as 0, `;
    words += "so type 0 where you mean it.";
  }
  return words;
}

/** `level` has the confidence level as a `percent`, and its `quantiles` of Student's t. */
export function countsReport(level) {
  const answer = statusLine("advice");
  const numbers = div("figures");
  const sample = div("text");
  const chips = div("chips");
  const source = div("hint");
  const check = div("text");
  const fit = chart("full");
  const readSection = section("What was read", [], sample, chips, source);
  const checkSection = section("Model check", [], check, fit.element);
  const element = div("report", div("section", answer, numbers), readSection, checkSection);
  const runner = jobRunner();

  function stopAnalysing() {
    runner.stop();
    element.removeAttribute("aria-busy");
  }

  function hide() {
    stopAnalysing();
    element.hidden = true;
  }

  function askForMore() {
    numbers.hidden = true;
    checkSection.hidden = true;
    answer.textContent = `Type or paste at least ${LIMITS.fewestPositive} counts above 0.`;
  }

  async function analyse(table) {
    element.setAttribute("aria-busy", true);
    const { finished, result } = await runner.start(analysis(table, level.quantiles));
    if (!finished) return;
    const sentences = recommendation(result, level.percent);
    answer.replaceChildren(...sentences.map((sentence) => div("sentence", `${sentence} `)));
    numbers.replaceChildren(
      ...estimateRows(result, level.percent),
      div("hint", ADVICE.conservative),
    );
    check.textContent = modelCheck(result);
    numbers.hidden = false;
    checkSection.hidden = false;
    fit.draw(fitPanel(positive(table), result.lam));
    element.removeAttribute("aria-busy");
  }

  function show(runs, blanks, credit) {
    stopAnalysing();
    element.hidden = false;
    const table = tabulate(runs);
    const size = sum(table.freq);
    const n = sum(positive(table).freq);
    sample.textContent = sampleInWords(size, n, blanks);
    chips.replaceChildren(div("label", "Each count × how often it occurs"), ...tableChips(table));
    source.textContent = credit;
    readSection.hidden = size === 0;
    if (n < LIMITS.fewestPositive) askForMore();
    else analyse(table);
  }

  return { element, show, hide, stop: runner.stop };
}
