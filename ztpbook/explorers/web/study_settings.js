// The box for one of the study's settings, and how it reads what is typed.

import { div, html, moveSlider, rangeInput } from "./elements.js";
import { withCommas } from "./numbers.js";

const TYPING_PAUSE_MS = 700;
const DECIMAL = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i; // 2, 0.5, .5 or 5e-1
const DECIMAL_COMMA = /^\d*,\d+$/; // 0,5
const GROUPED = /^[1-9]\d{0,2}([,_\s]\d{3})+$/; // 10,000 or 10 000
const DIGITS = /^\d+$/;
const WITH_A_POWER = /^\d+(\.\d+)?e\+?\d+$/i; // 1e4 or 2.5e3
const LARGEST_EXACT = 2n ** 53n;

/** The number in a text, or NaN. The comma in 1,250 could be of either kind, so that is NaN. */
function parseDecimal(text) {
  const hasDecimalComma = DECIMAL_COMMA.test(text) && !GROUPED.test(text);
  const withPoint = hasDecimalComma ? text.replace(",", ".") : text;
  return DECIMAL.test(withPoint) ? Number(withPoint) : NaN;
}

/** The whole number in a text, or NaN. A larger one than JavaScript can hold is not rounded. */
function parseWhole(text) {
  if (WITH_A_POWER.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : NaN;
  if (!DIGITS.test(text) && !GROUPED.test(text)) return NaN;
  const value = BigInt(text.replace(/\D/g, ""));
  return value <= LARGEST_EXACT ? Number(value) : NaN;
}

/** A box, with a slider if the setting has a grid. */
export function settingField({ name, label, symbol, low, high, whole, grid }, model, showProblems) {
  const title = symbol ? `${label} ${symbol}` : label;
  const inputmode = whole ? "numeric" : "decimal";
  const attributes = { type: "text", name, inputmode, enterkeyhint: "go", autocomplete: "off" };
  const box = html("input", attributes);
  const words = html("span", {}, `${label} `, html("i", {}, symbol ?? ""));
  const element = div("setting slider", html("label", {}, words, box));
  const parse = whole ? parseWhole : parseDecimal;
  const typed = () => parse(box.value.trim());
  const isValid = () => low <= typed() && typed() <= high;
  const written = (value) => (name === "replications" ? withCommas(value) : String(value));
  const slider = grid && rangeInput({ max: grid.length - 1, "aria-label": title }, slideTo);
  // What a bad text falls back on. The 6 on the way to 60 was never asked for.
  let confirmed;
  let isApplyingText = false;
  let pause;

  function problem() {
    const kind = whole ? "a whole number" : "a number";
    const sentences = [
      `${title} must be ${kind} from ${written(low)} to ${written(high)}; got “${box.value}”.`,
    ];
    if (!whole && box.value.includes(",")) sentences.push("Write decimals with a point.");
    sentences.push(`The results below are still for ${written(model.get(name))}.`);
    return sentences.join(" ");
  }

  function send(value) {
    model.set(name, value);
    model.save_changes();
  }

  function slideTo(index) {
    send(grid[index]);
    showValue(); // The box may hold a bad text, even if the value is as it was.
    showProblems();
  }

  function showValue() {
    const value = model.get(name);
    if (!isApplyingText) {
      confirmed = value;
      if (typed() !== value) box.value = written(value);
    }
    if (slider) {
      const index = grid.findLastIndex((step) => step <= value);
      moveSlider(slider, index, `${symbol} = ${value}`);
    }
  }

  function applyText() {
    clearTimeout(pause);
    isApplyingText = true;
    send(isValid() ? typed() : confirmed);
    isApplyingText = false;
    showProblems();
  }

  function confirmIfValid() {
    if (isValid()) confirmed = typed();
  }

  function confirm() {
    confirmIfValid();
    applyText();
  }

  // A text counts after a pause. On leaving the box, it would move a button from under the pointer.
  box.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(applyText, TYPING_PAUSE_MS);
  });
  box.addEventListener("blur", confirmIfValid);
  box.addEventListener("keydown", (event) => {
    if (event.key === "Tab") confirm();
  });
  model.on(`change:${name}`, () => {
    showValue();
    showProblems();
  });
  if (slider) element.append(slider);
  showValue();
  return { name, element, box, isValid, problem, send, confirm };
}
