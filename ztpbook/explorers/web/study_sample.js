// The study's first part: one sample at a time, with its estimates.

import { COLORS } from "python";
import { div, html, readout } from "./elements.js";
import { button, chip, section, spaced } from "./forms.js";
import { asReported, withCommas } from "./numbers.js";
import { estimates, sampler } from "./twin.js";

const MOST_LISTED = 30;

/** A small sample count by count, and a large one as each count with how often it came. */
function sampleChips({ values, freq }, n) {
  const chips = [];
  values.forEach((value, i) => {
    if (n <= MOST_LISTED) {
      for (let repeat = 0; repeat < freq[i]; repeat++) chips.push(chip(value));
    } else if (freq[i] > 0) {
      chips.push(chip(value, freq[i]));
    }
  });
  return spaced(chips);
}

export function oneSample(study) {
  const counts = div("chips");
  const numbers = div("readouts");
  let draw;
  let drawn;

  function showNextSample() {
    const table = draw();
    drawn += 1;
    const { n, lam, standard, correction, corrected } = estimates(table);
    counts.replaceChildren(
      div("label", `Sample ${withCommas(drawn)}`),
      ...sampleChips(table, n),
      div(
        "label",
        lam === 0 ? "Every count is 1, so the fitted λ̂ is 0 and there is nothing to correct." : "",
      ),
    );
    numbers.replaceChildren(
      readout({ label: "Standard Ĝ", text: asReported(standard), color: COLORS.standard }),
      readout({ label: "Fitted λ̂", text: asReported(lam) }),
      readout({ label: "Correction", text: asReported(correction, "+") }),
      readout({ label: "Corrected", text: asReported(corrected), color: COLORS.corrected }),
    );
  }

  study.follow(["lam", "n", "seed"], () => {
    const { lam, n, seed } = study.settings();
    draw = sampler(lam, n, seed);
    drawn = 0;
    showNextSample();
  });
  const drawButton = button("Draw a sample", () => {
    if (study.checkSettings()) showNextSample();
  });
  const result = html("div", { "aria-live": "polite" }, counts, numbers);
  return { element: section("One sample", [drawButton], result) };
}
