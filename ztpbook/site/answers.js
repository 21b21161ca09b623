// The answer boxes. Python supplies every range and verdict; this only reads numbers and compares.
for (const form of document.querySelectorAll("form.ztp-answer")) {
  const IN_BRACKETS = /^[[(](.*)[\])]$/; // [0.1, 0.2]
  const GROUPED_THOUSANDS = /^-?\d{1,3}([,_\s]\d{3})+(\.\d*)?$/; // 152,276
  const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
  const TIMES_A_POWER = /(?<=\d)\s*[×x*]\s*10\s*\^\s*([-+]?\d+)/g; // The end of 2.5 × 10^-4
  // λ =, E(G) ≈ or lower end:
  const NAME = /(?<![\w.])(\p{L}+ )*\p{L}[\p{L}\p{M}\p{N}_*]*(\([^)]*\))?\s*[=≈:]/gu;
  const JOINING_WORD = /\b(about|and|between|from|to)\b|[≈~&]/gi;
  const LAST_STOP = /(?<=[\d\])])\.$/;
  const RANGE_DASH = /(?<=\d)(-|\s+-\s+)(?=[\d.])/; // 0.1-0.2 or 0.1 - 0.2, but not 0.1 -0.2
  const LONGEST_QUOTE = 40;

  const rules = JSON.parse(form.dataset.rules);
  const input = form.querySelector("input");
  const status = form.querySelector("[role=status]");

  /** Without the names, words and stop that people put round their numbers. */
  const bare = (typed) => {
    const text = typed
      .replace(/[−–]/g, "-")
      .replace(TIMES_A_POWER, "e$1")
      .replace(NAME, " ")
      .replace(JOINING_WORD, " ")
      .trim()
      .replace(LAST_STOP, "")
      .replace(IN_BRACKETS, "$1")
      .trim();
    return rules.accepted.length === 2 ? text.replace(RANGE_DASH, " ") : text;
  };

  const entries = (typed) => {
    const text = bare(typed);
    // Commas or spaces group thousands only where the answer is one number that large.
    const [[, highest]] = rules.accepted;
    const isOneLargeNumber = rules.accepted.length === 1 && highest >= 1000;
    if (isOneLargeNumber && GROUPED_THOUSANDS.test(text)) return [text.replace(/[,_\s]/g, "")];
    return text.split(/[\s,;]+/).filter(Boolean);
  };

  // Each of these is a box's state and its message.
  const wrong = (hint) => ["wrong", `${rules.wrong}\n${hint}`];
  const notJudged = (message) => ["", message];

  const judged = (numbers) => {
    const isIn = (x, [low, high]) => low <= x && x <= high;
    const within = (ranges) => ranges.every((range, i) => isIn(numbers[i], range));
    if (within(rules.accepted)) return ["right", rules.right];
    for (const [ranges, hint] of rules.hints) {
      if (within(ranges)) return wrong(hint);
    }
    const isRounded = numbers.every((x, i) => rules.rounded[i].some((range) => isIn(x, range)));
    return wrong(isRounded ? rules.close : rules.otherwise);
  };

  const verdict = (typed) => {
    const words = entries(typed);
    if (words.length === 0) return notJudged("No answer yet. Type a number.");
    const odd = words.find((word) => !NUMBER.test(word))?.slice(0, LONGEST_QUOTE);
    if (odd) return notJudged(`“${odd}” is not a number. Write one like 0.25 or 2.5e-4.`);
    if (words.length === rules.accepted.length) return judged(words.map(Number));
    const hasDecimalCommas =
      words.length === 2 * rules.accepted.length && /\d,\d/.test(typed) && !typed.includes(".");
    if (hasDecimalCommas) return notJudged("Write decimals with a point, as in 0.25.");
    return wrong(rules.miscounted);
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
