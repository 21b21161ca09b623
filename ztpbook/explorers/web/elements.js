// The elements that every explorer is made of. Text is only ever appended, never parsed as HTML.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const SHORTEST_SWIPE = 8; // In pixels.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS(SVG_NAMESPACE, tag), attributes, children);
}

/** "panel full" gives "ztp-panel ztp-full". The prefix keeps our styles apart from the page's. */
export function classes(names) {
  const prefixed = names.split(" ").map((name) => `ztp-${name}`);
  return prefixed.join(" ");
}

export function div(names, ...children) {
  return html("div", { class: classes(names) }, ...children);
}

/** The colour of the text, whether the page is light or dark. */
export const INK = "currentColor";

/** The style that gives an element a colour, which `explorer.css` then suits to the theme. */
export function hueStyle(color = INK) {
  return color === INK ? "" : `--hue: ${color}`;
}

/** A labelled number. */
export function readout({ label, text, color }) {
  const attributes = { class: "ztp-readout", style: hueStyle(color) };
  return html("div", attributes, div("label", label), div("number", text));
}

/** A range input, which tells `onMove` its position. A scroll that starts on it moves nothing. */
export function rangeInput(attributes, onMove) {
  const input = html("input", { type: "range", ...attributes });
  // A browser moves the thumb as soon as a finger lands, before it knows what the finger will do.
  // So the move is held back until the finger slides along the track, or lifts where it landed.
  let touch = null;

  function land({ touches: [{ clientX, clientY }], cancelable }) {
    const stopsAScroll = !cancelable;
    touch = { clientX, clientY, stopsAScroll, before: input.value, held: null, intent: "tap" };
  }

  function follow({ touches: [{ clientX, clientY }] }) {
    if (touch?.intent !== "tap") return;
    const across = Math.abs(clientX - touch.clientX);
    const down = Math.abs(clientY - touch.clientY);
    if (Math.max(across, down) >= SHORTEST_SWIPE) touch.intent = across > down ? "slide" : "scroll";
  }

  function lift() {
    const wasATap = touch?.intent === "tap" && !touch.stopsAScroll;
    if (wasATap && touch.held !== null) onMove(touch.held);
    touch = null;
  }

  input.addEventListener("touchstart", land, { passive: false }); // Or it is never cancelable.
  input.addEventListener("touchmove", follow, { passive: true });
  input.addEventListener("touchend", lift);
  input.addEventListener("touchcancel", () => (touch = null));
  input.addEventListener("input", () => {
    if (touch === null || touch.intent === "slide") {
      onMove(input.valueAsNumber);
    } else {
      touch.held = input.valueAsNumber;
      input.value = touch.before;
    }
  });
  return input;
}

/** Move a range input to one of its positions, and tell a screen reader what that means. */
export function moveSlider(input, index, words) {
  const lastIndex = Number(input.max);
  input.value = index;
  input.setAttribute("aria-valuetext", words);
  input.style.setProperty("--filled", lastIndex === 0 ? 0 : index / lastIndex);
}

/** The outermost element of an explorer. */
export function frame(title, ...children) {
  const attributes = { class: "ztp-explorer mathjax_ignore", role: "group", "aria-label": title };
  const element = html("div", attributes, ...children);
  // JupyterLab would otherwise take the focus and the keys for its own commands.
  element.setAttribute("data-lm-suppress-shortcuts", true);
  for (const type of ["keydown", "focusin"]) {
    element.addEventListener(type, (event) => event.stopPropagation());
  }
  return element;
}
