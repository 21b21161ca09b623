// The controls and sections of the explorers that compute in the page.

import { classes, div, html } from "./elements.js";
import { withCommas } from "./numbers.js";

/** In a notebook, the kernel holds an explorer's state. `no_kernel.js` has a page's memory. */
export const NO_MEMORY = { recall: () => null, keep() {} };

/** A count in a small box, with how often it comes if that is given. */
export function chip(count, often) {
  const element = html("span", { class: "ztp-chip" }, String(count));
  if (often !== undefined) element.append(html("small", {}, ` × ${withCommas(often)}`));
  return element;
}

/** The elements with a space after each, so that copied chips do not run together. */
export function spaced(elements) {
  return elements.flatMap((element) => [element, " "]);
}

export function button(words, onClick, className = "") {
  const element = html("button", { type: "button", class: className }, words);
  element.addEventListener("click", onClick);
  return element;
}

/** `options` are pairs of a value and its words. */
export function menu(label, options, onChoice) {
  const choices = options.map(([value, words]) => html("option", { value }, words));
  const input = html("select", {}, ...choices);
  input.addEventListener("change", () => onChoice(input.value));
  const element = html("label", { class: "ztp-menu" }, html("span", {}, label), input);
  return { element, input };
}

/** A line that a screen reader speaks when it changes. */
export function statusLine(name = "status") {
  return html("div", { class: classes(name), role: "status" });
}

/** A part of an explorer, with its title and its buttons in the first row. */
export function section(title, buttons, ...children) {
  const attributes = { class: "ztp-section", role: "group", "aria-label": title };
  return html("div", attributes, div("bar", div("title", title), ...buttons), ...children);
}
