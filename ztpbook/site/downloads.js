// Write the wheel's full address into each line that installs it.

const wheel = new URL(document.getElementById("wheel").href);
const fileName = wheel.pathname.split("/").at(-1);

// A browser leaves these as they are, and a shell or IPython could act on them.
const SPECIAL = /[!$&'()*;[\]^`{|}]/g;
const encoded = (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
const address = `${wheel.protocol}//${wheel.host}${wheel.pathname.replace(SPECIAL, encoded)}`;

// pip takes an extra after a file's name, but before an address.
const withAddress = (quoted, extra) => (extra ? `"ztpgini${extra} @ ${address}"` : `"${address}"`);
const QUOTED_WHEEL = /"ztpgini-[^"]+\.whl(\[\w+\])?"/g;

for (const block of document.querySelectorAll(".bd-article pre")) {
  if (block.textContent.includes(fileName)) {
    block.textContent = block.textContent.replace(QUOTED_WHEEL, withAddress);
    block.style.cssText = "white-space: pre-wrap; overflow-wrap: anywhere";
  }
}
