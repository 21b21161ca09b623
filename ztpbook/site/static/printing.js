// Prepares a page for paper, and puts it back afterwards. `printing.css` does the rest.

addEventListener("beforeprint", () => {
  const root = document.documentElement;
  const { theme } = root.dataset;
  const proofs = document.querySelectorAll(".bd-article details:not([class], [open])");
  const unbreakable = document.querySelectorAll(".bd-article :is(table, div.math > mjx-container)");

  /** The paper's width is not known yet, so the style sheet turns this into a size of type. */
  function noteLeastWidth(element) {
    element.classList.add("ztp-measured");
    const ems = element.scrollWidth / parseFloat(getComputedStyle(element).fontSize);
    element.classList.remove("ztp-measured");
    element.style.setProperty("--least-ems", ems);
  }

  function restore() {
    root.dataset.theme = theme;
    for (const proof of proofs) proof.open = false;
  }

  root.dataset.theme = "light"; // A browser leaves out the dark background, but not the pale text.
  for (const proof of proofs) proof.open = true;
  unbreakable.forEach(noteLeastWidth);
  addEventListener("afterprint", restore, { once: true });
});
