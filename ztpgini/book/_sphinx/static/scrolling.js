// Marks each formula, table or block of text that is cut by its box, for `scrolling.css`.
// A phone shows no scrollbar, and what is left can look complete.

addEventListener("load", async () => {
  const BOXES = "pre, .math, .cell_output .output, div:has(> table)";
  const OVERHANG = 3; // In pixels. A slanted letter can lean this far out of its box.

  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  const observer = new ResizeObserver((changes) => {
    // A mark changes its box's height, which an observer may not do while it is being told.
    requestAnimationFrame(() => {
      for (const { target: box } of changes) {
        const canScroll = getComputedStyle(box).overflowX !== "visible";
        const isCut = box.scrollWidth > box.clientWidth + OVERHANG;
        box.classList.toggle("ztp-scrolls", canScroll && isCut);
      }
    });
  });
  for (const box of document.querySelectorAll(`.bd-article :is(${BOXES})`)) observer.observe(box);
});
