// Reads a query as the book writes names, puts first what it is about, and quotes each result.
// This listener is added before that of Sphinx's searchtools.js, which starts the search.

document.addEventListener("DOMContentLoaded", () => {
  const PACKAGE = /\b(zg|ztpgini)\.(?=\w)/gi;
  const ARGUMENTS = /(?<=\w)\(.*\)\s*$/;
  const ONE_SYMBOL = /^(\\\w+|\p{L}\p{M}*)$/u; // \lambda, λ or Ĝ
  const NUMBERED = /\b([a-z]{2,})\.?\s*\(?(\d+(?:\.\d+)?|\b[a-z])\b/i; // eq. (15) or Result A
  const BONUS = 20; // Sphinx gives 5 for a word in the text, and 15 for one in a heading.

  const split = splitQuery;
  splitQuery = (text) => split(text.normalize().replace(PACKAGE, "").replace(ARGUMENTS, ""));

  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
  const stem = (word) => new Stemmer().stemWord(word.toLowerCase());
  const subjects = ONE_SYMBOL.test(query) ? ["notation"] : splitQuery(query);
  const isTelling = (word) => /\p{L}/u.test(word) && !stopwords.includes(word);
  const words = splitQuery(query.toLowerCase()).filter(isTelling);
  const parsed = (page) => new DOMParser().parseFromString(PROSE[page] ?? "", "text/html");
  const destination = (link) => link.getAttribute("href").split(/\.html#?/);

  Scorer.score = ([page, , anchor, , score]) => {
    const name = page.split("/").at(-1);
    const isAboutIt = subjects.some((subject) => stem(subject) === stem(name));
    return isAboutIt && !anchor ? score + BONUS : score;
  };

  /** "From the paper to the code" links to every numbered result. "Thm" may stand for "Theorem". */
  function numberedResults() {
    const [, kind, number] = query.match(NUMBERED) ?? [];
    if (!kind) return [];
    const name = new RegExp(`^${[...kind].join("\\w*")}\\w* \\(?${number}\\)?$`, "i");
    const links = [...parsed("chapters/results").links].filter((link) => name.test(link.text));
    return links.map((link) => {
      const [page, anchor] = destination(link);
      return [`chapters/${page}`, link.text.replace(/^e/, "E"), `#${anchor}`, null, Infinity];
    });
  }
  const searchWords = Search.performTermsSearch;
  Search.performTermsSearch = (...terms) => [...numberedResults(), ...searchWords(...terms)];

  /** A result's box, a formula, a caption, or else the paragraph with most of the query's words. */
  function passage(page, anchor) {
    const place = page.getElementById(anchor) ?? page.body;
    const marked = place.matches(".anchor") ? place.nextElementSibling : place;
    if (marked.matches(".cell")) return marked.querySelector("figcaption");
    const hits = (text) => words.filter((word) => text.toLowerCase().includes(stem(word))).length;
    const paragraphs = [...place.querySelectorAll("p:not(.solution *)")];
    paragraphs.sort((a, b) => hits(b.textContent) - hits(a.textContent));
    return marked.closest(".box") ?? marked.closest(".math") ?? paragraphs[0];
  }

  function quote(item) {
    const result = item.querySelector("a");
    const [page, anchor] = destination(result);
    const excerpt = passage(parsed(page), anchor);
    if (!excerpt) return;
    for (const link of excerpt.querySelectorAll("a[href]")) {
      link.href = new URL(link.getAttribute("href"), result.href);
    }
    item.append(excerpt);
    Search.output.classList.add("bd-article");
    MathJax.startup.promise = MathJax.startup.promise.then(async () => {
      await MathJax.typesetPromise([excerpt]);
      for (const word of words) _highlightText(excerpt, word, "highlighted");
    });
  }

  DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false; // Sphinx's excerpts show formulas as TeX.
  new MutationObserver((changes) => {
    const listed = changes.filter((change) => change.target === Search.output);
    for (const { addedNodes } of listed) addedNodes.forEach(quote);
  }).observe(document.getElementById("search-results"), { childList: true, subtree: true });
});
