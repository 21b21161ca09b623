// Numbers as text, and axes with round ticks, for the explorers that compute in the page.

// With four decimals, a smaller number would keep fewer than two digits.
const EXPONENT_BELOW = 0.001;

/** With commas between the thousands, and at least this many decimals. */
export function withCommas(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: 10 };
  return value.toLocaleString("en-US", digits);
}

export function plural(count, noun) {
  return `${withCommas(count)} ${count === 1 ? noun : `${noun}s`}`;
}

/** As `toFixed`, but an exact half, as in 1/32 = 0.03125, goes to the even digit, as in Python. */
function roundedToEven(size, decimals) {
  const text = size.toFixed(decimals);
  // In binary, only an odd multiple of 2^−(decimals + 1) lies exactly halfway.
  const isHalfway = (size * 2 ** (decimals + 1)) % 2 === 1;
  const lastDigit = Number(text.at(-1));
  const wentUpToOdd = isHalfway && lastDigit % 2 === 1;
  return wentUpToOdd ? `${text.slice(0, -1)}${lastDigit - 1}` : text;
}

/** With a true minus sign, or else `plus` in front. What rounds to 0 has no sign. */
export function fixed(value, decimals = 4, plus = "") {
  const text = roundedToEven(Math.abs(value), decimals);
  const hasSign = Number(text) > 0;
  if (!hasSign) return text;
  return (value < 0 ? "−" : plus) + text;
}

/** As `analyze` prints a number: to four decimals, or three digits if those would show too few. */
export function asReported(value, plus = "") {
  if (value === 0 || Math.abs(value) >= EXPONENT_BELOW) return fixed(value, 4, plus);
  const [digits, power] = Math.abs(value).toExponential(2).split("e-");
  return `${value < 0 ? "−" : plus}${digits}e-${power.padStart(2, "0")}`;
}

/** The smallest of 1, 2 and 5 times a power of ten that is at least `least`, and its decimals. */
function roundStep(least) {
  const power = Math.floor(Math.log10(least));
  for (const digit of [1, 2, 5]) {
    const step = Number(`${digit}e${power}`);
    if (step >= least) return { step, decimals: Math.max(0, -power) };
  }
  return { step: Number(`1e${power + 1}`), decimals: Math.max(0, -(power + 1)) };
}

/** An axis that starts at 0 or above, with about `mostTicks` round ticks or fewer. */
export function roundAxis(label, low, high, { smallestStep = 0, mostTicks = 6 } = {}) {
  const { step, decimals } = roundStep(Math.max((high - low) / mostTicks, smallestStep));
  const ticks = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) {
    const value = i * step;
    ticks.push([value, decimals > 0 ? fixed(value, decimals) : withCommas(value)]);
  }
  return { label, low, high, ticks };
}
