// The answer boxes. Python supplies every range and verdict; this only reads numbers and compares.
for (const form of document.querySelectorAll("form.ztp-answer")) {
  const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
  const QUANTITY = new RegExp(`^(${NUMBER})(?:/(${NUMBER}))?(%)?$`, "i"); // 0.25, 1/4 or 25%
  const THOUSANDS_MARK = /(?<=(?<![\d.])\d{1,3})[,_'’\s](?=\d{3}(?!\d))/g; // 152,276
  const THOUSANDS_OR_DECIMALS = /\b[1-9]\d{0,2},\d{3}\b/; // 2,404
  const DECIMAL_COMMA = /(?<=\d),(?=\d)/g;
  const CONDITION = new RegExp(String.raw`(\p{L}+)\s*=\s*(${NUMBER})(?=[\s,;)]|$)`, "gu"); // n = 5
  // λ₁ =, E(G) ≈, end: or answer is
  const NAME = /(?<![\w.])\p{L}(\([^)]*\)|[\p{L}\p{M}\d₀-₉_*]*)(\s*[=≈:]|\s+is\b)/gu;
  // Only what cannot change a number. Any other word might, as "minus" and "million" do.
  const IDLE_WORDS =
    "about all and approx approximately at between cases counts exposed for from households " +
    "infections lower mean of replications roughly samples the to upper when with";
  const IDLE = new RegExp(String.raw`\b(${IDLE_WORDS.replaceAll(" ", "|")})\b|[≈~&()[\]]`, "gi");
  const RANGE_DASH = /(?<=[\d%])(-|\s+-\s+)(?=[\d.])/; // 0.1-0.2 or 0.1 - 0.2, but not 0.1 -0.2
  const LONGEST_QUOTE = 40;

  const rules = JSON.parse(form.dataset.rules);
  const input = form.querySelector("input");
  const status = form.querySelector("[role=status]");
  const [[, highest]] = rules.accepted;
  const isOneLargeNumber = rules.accepted.length === 1 && highest >= 1000;

  /** With one way to write a minus, a power of ten, a fraction and a percentage. */
  const standard = (typed) =>
    (isOneLargeNumber ? typed.replace(THOUSANDS_MARK, "") : typed)
      .replace(/[.…]+\s*$/, "")
      .replace(/[−–]/g, "-")
      .replace(/(?<=\d)\s*[×x*·]\s*10\s*(?:\^|\*\*)\s*([-+]?\d+)/g, "e$1")
      .replace(/(?<=\d)\s*(\/|out of|of)\s*(?=\d)/g, "/")
      .replace(/\s*(%|per ?cent\b)/gi, "%");

  /** "At n = 5" is no part of the answer, so long as 5 is this page's n. */
  const unlessGiven = (condition, name, value) =>
    rules.given[name.replace(/^(λ|lambda)$/, "lam")] === Number(value) ? " " : condition;

  /** Without the names, words and brackets that people put round their numbers. */
  const entries = (text) => {
    const bare = text.replace(CONDITION, unlessGiven).replace(NAME, " ").replace(IDLE, " ");
    const listed = rules.accepted.length === 2 ? bare.replace(RANGE_DASH, " ") : bare;
    return listed.split(/[\s,;]+/).filter(Boolean);
  };

  const valueOf = (word) => {
    const [, numerator, denominator = 1, percent] = word.match(QUANTITY);
    return numerator / denominator / (percent ? 100 : 1);
  };

  // Each of these is a box's state and its message.
  const wrong = (hint) => ["wrong", `${rules.wrong}\n${hint}`];
  const notJudged = (message) => ["", message];

  const judged = (numbers) => {
    const isIn = (x, [low, high]) => low <= x && x <= high;
    const within = (ranges) => ranges.every((range, i) => isIn(numbers[i], range));
    const answers = [rules.accepted, ...rules.also_accepted];
    if (answers.some(within)) return ["right", rules.right];
    const isTooLargeForShares = highest <= 1 && numbers.some((x) => Math.abs(x) > 1);
    const isRightInPercent = (range, i) => isIn(numbers[i], range) || isIn(numbers[i] / 100, range);
    const lacksPercentSign = isTooLargeForShares && answers.some((x) => x.every(isRightInPercent));
    if (lacksPercentSign) return notJudged("For a percentage, add %.");
    const isReversed = within([...rules.accepted].reverse());
    if (isReversed) return notJudged("Give the numbers in the order that the question asks.");
    for (const [ranges, hint] of rules.hints) {
      if (within(ranges)) return wrong(hint);
    }
    const isRounded = numbers.every((x, i) => rules.rounded[i].some((range) => isIn(x, range)));
    return wrong(isRounded ? rules.close : rules.otherwise);
  };

  /** What cannot be read in just one way is neither right nor wrong. */
  const verdict = (typed) => {
    const text = standard(typed);
    const hasPoint = /\.\d/.test(text);
    const isAmbiguous = !hasPoint && THOUSANDS_OR_DECIMALS.test(text);
    if (isAmbiguous) return notJudged("Write decimals with a point, and thousands with no comma.");
    const words = entries(hasPoint ? text : text.replace(DECIMAL_COMMA, "."));
    if (words.length === 0) return notJudged("No answer yet. Type a number.");
    const odd = words.find((word) => !QUANTITY.test(word))?.slice(0, LONGEST_QUOTE);
    if (odd) return notJudged(`“${odd}” is not a number. Write one like 0.25, 1/4, 25% or 2.5e-4.`);
    if (words.length !== rules.accepted.length) return notJudged(rules.miscounted);
    return judged(words.map(valueOf));
  };

  const show = ([state, message]) => {
    form.dataset.state = state;
    status.textContent = message;
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    show(verdict(input.value));
  });
  input.addEventListener("input", () => show(notJudged(""))); // A verdict is for what was checked.
  form.hidden = false;

  // Back and Reload keep what was typed, for as long as the tab is open.
  const key = `ztpgini answer ${location.pathname} ${input.labels[0].textContent}`;
  try {
    input.value = sessionStorage.getItem(key) ?? "";
    input.addEventListener("input", () => sessionStorage.setItem(key, input.value));
  } catch {
    // The browser allows no storage here, and the box works without it.
  }
}
