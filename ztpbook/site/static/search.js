// Reads a query as the book writes names, and puts first the page that is about it.
// This listener is added before that of Sphinx's searchtools.js, which starts the search.

document.addEventListener("DOMContentLoaded", () => {
  const PACKAGE = /\b(zg|ztpgini)\.(?=\w)/gi;
  const ARGUMENTS = /(?<=\w)\(.*\)\s*$/;
  const ONE_SYMBOL = /^(\\\w+|\p{L}\p{M}*)$/u; // \lambda, λ or Ĝ
  const BONUS = 20; // Sphinx gives 5 for a word in the text, and 15 for one in a heading.

  const split = splitQuery;
  splitQuery = (text) => split(text.normalize().replace(PACKAGE, "").replace(ARGUMENTS, ""));

  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
  const stem = (word) => new Stemmer().stemWord(word.toLowerCase());
  const subjects = ONE_SYMBOL.test(query) ? ["notation"] : splitQuery(query);

  Scorer.score = ([page, , anchor, , score]) => {
    const name = page.split("/").at(-1);
    const isAboutIt = subjects.some((subject) => stem(subject) === stem(name));
    return isAboutIt && !anchor ? score + BONUS : score;
  };
});
