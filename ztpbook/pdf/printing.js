// Replace the open page with the whole book. A script that comes through DOMParser never runs, so
// each explorer stays the still picture that it starts as, and the answer boxes stay hidden.
// The site's own script opens the proofs when printing starts.
async ({ front, parts }) => {
  const [THIRD_OF_A_PAGE, MOST_OF_A_PAGE] = [380, 820]; // In pixels.
  const names = parts.flatMap((part) => part.pages.map((page) => page.name));
  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  // A link to a page leads to its place in the PDF. One to another file of the site is dropped.
  function relink(link, name) {
    const address = new URL(link.getAttribute("href"), new URL(`${name}.html`, location));
    if (address.protocol !== "file:") return;
    const target = address.pathname.match(/\/chapters\/(\w+)\.html$/)?.[1];
    if (names.includes(target)) link.href = `#${target}${address.hash.replace("#", "--")}`;
    else link.removeAttribute("href");
  }

  /** A chapter's end may span two sections, and only siblings can be kept together. */
  function unwrap(section) {
    section.querySelector("h2, h3, h4, h5, h6").id = section.id;
    section.replaceWith(...section.childNodes);
  }

  function chapter({ name, html }) {
    const article = new DOMParser().parseFromString(html, "text/html").querySelector(".bd-article");
    const onlyForScreens = "script, .headerlink, .viewcode-link, .toctree-wrapper";
    article.querySelectorAll(onlyForScreens).forEach((each) => each.remove());
    article.querySelectorAll("section section").forEach(unwrap);
    article.querySelectorAll("[id]").forEach((each) => (each.id = `${name}--${each.id}`));
    article.querySelectorAll("a[href]").forEach((link) => relink(link, name));
    return element("div", { id: name, className: "chapter" }, ...article.childNodes);
  }

  const titleOf = (page) => page.querySelector("h1").textContent;
  const entry = (page) => element("li", {}, element("a", { href: `#${page.id}` }, titleOf(page)));

  /** A head is fixed text in a style sheet, so each chapter has a kind of page to itself. */
  const runningHead = (page) => `
    #${page.id} { page: ${page.id}; }
    @page ${page.id} { @top-right { content: "${CSS.escape(titleOf(page))}"; } }`;

  /** So that a chapter's last few lines never have a page to themselves. */
  function keepTheEndTogether(section) {
    const end = section.getBoundingClientRect().bottom;
    const isInTheEnd = ({ top, bottom }) =>
      end - bottom < THIRD_OF_A_PAGE && end - top < MOST_OF_A_PAGE;
    const last = [...section.children].filter((block) => isInTheEnd(block.getBoundingClientRect()));
    section.append(element("div", { className: "ending" }, ...last));
  }

  const [title, ...lines] = front;
  const cover = element("div", { className: "cover" }, element("p", { className: "title" }, title));
  cover.append(...lines.map((line) => element("p", {}, line)));
  const book = [cover];
  for (const part of parts) {
    const pages = part.pages.map(chapter);
    if (part.caption) {
      cover.append(element("strong", {}, part.caption), element("ul", {}, ...pages.map(entry)));
    }
    book.push(...pages);
  }

  await MathJax.startup.promise;
  const article = document.querySelector(".bd-article");
  article.replaceChildren(...book);
  document.querySelector("#jb-print-docs-body")?.remove(); // The theme's own title and contents.
  document.title = title;
  document.head.append(element("style", {}, ...book.slice(1).map(runningHead)));
  await MathJax.typesetPromise([article]);
  await Promise.all([...article.querySelectorAll("img")].map((image) => image.decode()));
  await document.fonts.ready;
  article.querySelectorAll("section").forEach(keepTheEndTogether);
}
