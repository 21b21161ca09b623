// Marks each formula, table or block of text that is cut by its box, for `scrolling.css`.
// A phone shows no scrollbar, and what is left can look complete.

addEventListener("load", async () => {
  const BOXES = "pre, .math, .cell_output .output, div:has(> table)";
  const OVERHANG = 3; // In pixels. A slanted letter can lean this far out of its box.

  function isCut(box) {
    const { overflowX, paddingRight } = getComputedStyle(box);
    const blank = parseFloat(paddingRight) + OVERHANG;
    return overflowX !== "visible" && box.scrollWidth > box.clientWidth + blank;
  }

  /** A mark changes whether the padding counts in the width, so measure with none, or it blinks. */
  function mark(boxes) {
    for (const box of boxes) box.classList.remove("ztp-scrolls");
    for (const box of boxes.filter(isCut)) box.classList.add("ztp-scrolls");
  }

  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  // A mark changes its box's height, which an observer may not do while it is being told.
  const observer = new ResizeObserver((changes) => {
    requestAnimationFrame(() => mark(changes.map((change) => change.target)));
  });
  for (const box of document.querySelectorAll(`.bd-article :is(${BOXES})`)) observer.observe(box);
});
