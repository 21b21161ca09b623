// Evaluated in a page of the built site. Returns its faults, and its links for Python to follow.
async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const faults = [];
  const report = (kind, nodes, describe = (node) => node.textContent) =>
    faults.push(...nodes.map((node) => `${kind}: ${describe(node).trim().slice(0, 160)}`));

  for (const details of all("article details")) details.open = true;
  for (const image of document.images) image.loading = "eager";
  await Promise.allSettled([...document.images].map((image) => image.decode()));
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;

  // MathJax shows an undefined macro in red, and an undefined reference as (???).
  const formulas = all("mjx-container");
  const broken = (node) =>
    node.querySelector("mjx-merror, mtext[mathcolor=red]") || node.textContent.includes("???");
  report("broken formula", formulas.filter(broken));

  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const verbatim = "pre, code, script, style, mjx-container, .sig";
  while (texts.nextNode()) {
    const text = texts.currentNode;
    const isTeX = /\$|\\[([]|\\[a-zA-Z]{2}/.test(text.data);
    if (isTeX && !text.parentElement.closest(verbatim)) report("raw TeX", [text]);
  }

  const source = (image) => image.getAttribute("src") ?? "";
  // Sphinx fills in a missing description with the file's name.
  const undescribed = (image) => !image.alt.trim() || /\.(png|svg|jpe?g|gif)$/.test(image.alt);
  report("broken image", all("img").filter((image) => !image.naturalWidth), source);
  report("no alt text", all("img").filter(undescribed), source);

  const repr = /\bat 0x[0-9a-f]+|<Figure size|<[\w.]+ object>|<Axes|Explorer\(|^Text\(|np\.\w+\d\d\(/m;
  report("repr", all(".cell_output pre").filter((output) => repr.test(output.textContent)));
  const dead = all('script[type="application/vnd.jupyter.widget-view+json"]');
  report("widget that needs a kernel", dead);

  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) faults.push(`sideways scrolling: ${scrollWidth} px wide`);

  // The page marks what scrolls a frame or two after it has been laid out.
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  const isCut = (node) => {
    const { overflowX, paddingRight } = getComputedStyle(node);
    const hidden = node.scrollWidth - node.clientWidth - parseFloat(paddingRight);
    return overflowX !== "visible" && hidden > 3; // A slanted letter leans out a little.
  };
  const hasSign = (node) => getComputedStyle(node, "::before").content.includes("scroll");
  const boxes = all("article :is(div, pre, span, mjx-container):not(.ztp-explorer *)");
  report("cut with no sign", boxes.filter((node) => isCut(node) && !hasSign(node)));

  return { faults, links: all("a[href]").map((link) => link.href) };
};
