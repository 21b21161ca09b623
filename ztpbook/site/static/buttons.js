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

// From a disk, a browser shows a linked file and will not save it, or let a page read it.
// It does run a script, so `theme.py` writes each page's source as one.
{
  const TIME_TO_DOWNLOAD_MS = 60_000;

  function save(base64, name) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), TIME_TO_DOWNLOAD_MS);
  }

  addEventListener("click", (event) => {
    const source = document.querySelector("a.btn-download-source-button");
    const isSource = source && event.target.closest("a")?.href === source.href;
    if (!isSource) return;
    source.download = ""; // The theme sets this only for a notebook.
    if (location.protocol !== "file:") return;
    event.preventDefault();
    const { content_root: root } = document.documentElement.dataset;
    const script = document.createElement("script");
    script.src = `${root}_static/sources/${DOCUMENTATION_OPTIONS.pagename}.js`;
    const name = decodeURIComponent(source.pathname.split("/").at(-1));
    script.addEventListener("load", () => save(script.dataset.source, name));
    document.head.append(script);
  });
}
