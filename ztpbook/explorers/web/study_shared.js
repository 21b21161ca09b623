// What both runs of the study share: drawing samples in slices, and saving the table.

import { html } from "./elements.js";
import { button } from "./forms.js";

// Work is measured in counts drawn. Estimating from a sample costs as much as drawing 20 more.
const WORK_BETWEEN_PAUSES = 5000;
const WORK_OF_ESTIMATING = 20;
const TIME_TO_DOWNLOAD_MS = 60_000;

/** A job that brings a cell, whose samples have size n, up to a number of samples. */
export function* extendTo(cell, n, samples) {
  const batch = Math.ceil(WORK_BETWEEN_PAUSES / (n + WORK_OF_ESTIMATING));
  while (cell.count() < samples) {
    cell.extend(Math.min(samples - cell.count(), batch));
    yield;
  }
}

/** The row of one estimator, among the rows of a cell. */
export function rowOf(rows, estimator) {
  return rows.find((row) => row.estimator === estimator);
}

function asCsv(rows) {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  return lines.map((cells) => `${cells.join(",")}\n`).join("");
}

/** A button that saves a table as CSV. `currentTable()` gives its `{ name, rows }`. */
export function saveButton(currentTable) {
  return button("Save CSV", () => {
    const { name, rows } = currentTable();
    const address = URL.createObjectURL(new Blob([asCsv(rows)], { type: "text/csv" }));
    html("a", { href: address, download: `${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(address), TIME_TO_DOWNLOAD_MS);
  });
}
