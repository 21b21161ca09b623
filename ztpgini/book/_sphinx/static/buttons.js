// The buttons at the top of a page.

// The theme's button goes round three modes, of which two look alike: the device's own, and "auto".
// This skips the first of those, so that every click shows, and every second one is back at "auto".
addEventListener(
  "click",
  (event) => {
    if (!event.target.closest(".theme-switch-button")) return;
    const device = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const looksLikeTheDevice = document.documentElement.dataset.theme === device;
    localStorage.setItem("mode", looksLikeTheDevice ? "auto" : device); // The mode to step from.
  },
  { capture: true },
);
