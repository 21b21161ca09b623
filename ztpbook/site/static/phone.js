// A drawer opens at the page that is being read, and gives way to the section chosen in it.
addEventListener(
  "click",
  ({ target }) => {
    const showCurrent = () =>
      document.querySelector("dialog a.current")?.scrollIntoView({ block: "center" });
    if (target.closest(".primary-toggle")) requestAnimationFrame(showCurrent);
    if (target.closest("a")) target.closest("dialog")?.close();
  },
  { capture: true }, // The theme keeps these clicks to itself.
);
