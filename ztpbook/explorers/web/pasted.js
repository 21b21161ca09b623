// Reads counts from typed or pasted text. Whatever could mean two things is refused by name, or,
// where the text may well be right as it stands, read whole with a warning.
//
// A line is `{ text, number, entries, isFirst }`, and its entries are its words and numbers.
// The counts are kept as runs: pairs of a count and how often it comes, in the order of the text.

import { LIMITS } from "python";
import { withCommas } from "./numbers.js";
import { sum } from "./twin.js";

export class Unreadable extends Error {}

const USE_THE_COMMAND = "For more, save them in a file and run “ztpgini analyze FILE”.";
// Twenty characters for each count are more than any layout needs.
const LONGEST_TEXT = 20 * LIMITS.mostCounts;
const CHOOSE_TABLE = "If these are counts and their frequencies, choose “Frequency table”.";
const CHOOSE_LIST = "For plain counts, choose “List of counts”.";
const SHAPES_OF_A_TABLE =
  "Give just two columns, or two rows with the counts on top, in rising order.";
const LONGEST_QUOTATION = 30;
// In 1 2 3, the last number is the sum of the others by chance. After this many, it may be a total.
const FEWEST_IN_A_TOTAL = 3;

// An entry is whatever lies between spaces, commas and semicolons.
const ENTRY = /[^\s,;]+/g;
// 7, or 7.0 and 7.00 as a spreadsheet may show it.
const COUNT = /^(0|[1-9]\d*)(\.00?)?$/;
// 1,250 or 12,345,678, also with a no-break or thin space for the comma. It is not found in a
// longer list such as 12,150,7, where the commas can only part counts.
const THOUSANDS = /(?<!\d,?|\.)[1-9]\d{0,2}([,\u00a0\u2009\u202f]\d{3})+(?!,?\d)/;
// 2,5: two counts, or two and a half.
const COMMA_PAIR = /^\d+,\d+$/;
// 1,32 or 1,4860: a pair whose comma cannot mark thousands.
const PAIR_NOT_THOUSANDS = /^\d+,(\d\d?|\d{4,})$/;
// 1,2,3 with no spaces and no comma at its end, as a CSV file has its rows.
const CSV_ROW = /^\S*[^\s,]$/;
// A separator with nothing before the next one, as in 1,,2.
const EMPTY_CELL = /[,;\t] *(?=[,;\t])/g;
// The same just before the last entry of a line.
const EMPTY_CELL_BEFORE_LAST = /[,;\t] *[,;\t] *[^\s,;]+[\s,;]*$/;
// 1:13, or 1 × 13 as the page itself shows a count with its frequency.
const JOINED_PAIR = /(?<!\d)(\d+)\s*[:×]\s*(\d+)/g;
const MISSING = /^(na|n\/a|nan|null|none|#n\/a|[-.?])$/i;
const LETTER = /\p{L}/u;
const STARTS_WITH_A_LETTER = /^\p{L}/u;
// 7, or an attempt at a count such as -2 or 3+. The “(2019)” in a row's name is neither.
const AMOUNT = /^\P{L}*\d\+?$/u;
const TOTAL = /^(totals?|sum|all|Σ)[:.]?$/i;
// 3+, ≥3, 3 or more, at least 3, 3-5
const OPEN_CLASS =
  /(?<![^\s,;])(\d+(\+| or (more|over)|[-–]\d+)|([<>≤≥]=?|more than|at least) ?\d+)(?![^\s,;])/i;

// What an entry that is no count may be instead. The first that fits is told to the reader.
const MISTAKES = [
  {
    pattern: /^0\d+$/, // The 000 of 1 000
    why: "starts with 0. If it is part of a larger number, remove the space or comma before it.",
  },
  {
    pattern: /^[1-9]\d{0,2}(\.\d{3})+$/, // 1.000
    why: "has a full stop, which could mark decimals or thousands. Write the count without it.",
  },
  {
    pattern: /^\d+\.0*$|^\+?[\d.]+e[-+]?\d+$|^\+\d+$/i, // 7. or 1e3 or +7
    why: "is not in plain digits. Write the count in full.",
  },
  {
    pattern: /^[-−–][\d.]*[1-9]/, // -2, with a hyphen, a minus sign or a dash
    why: "is negative. A count is 0 or more.",
  },
  {
    pattern: /^\d*[./]\d+$/, // 1.5 or 1/2
    why: "is not a whole number.",
  },
];

function quoted(text) {
  const isLong = text.length > LONGEST_QUOTATION;
  return isLong ? `“${text.slice(0, LONGEST_QUOTATION)}…”` : `“${text}”`;
}

function refusal(text, line, why) {
  return new Unreadable(`${quoted(text)} on line ${withCommas(line.number)} ${why}`);
}

function readNumber(entry, line) {
  if (COUNT.test(entry)) return Number(entry);
  const open = line.text.match(OPEN_CLASS)?.[0];
  if (open) {
    const why = "is an open class or a range. Replace it with the exact counts that it stands for.";
    throw refusal(open, line, why);
  }
  const mistake = MISTAKES.find(({ pattern }) => pattern.test(entry));
  if (mistake) throw refusal(entry, line, mistake.why);
  if (MISSING.test(entry)) {
    throw refusal(entry, line, "is not a count. If it marks a missing value, delete it.");
  }
  const mayBeHeading = line.isFirst && STARTS_WITH_A_LETTER.test(line.entries[0]);
  if (mayBeHeading) throw refusal(entry, line, "is not a count. If it is a heading, delete it.");
  if (TOTAL.test(entry)) throw refusal(entry, line, "marks a total. Delete it and its number.");
  throw refusal(entry, line, "is not a count.");
}

function readNumbers(line) {
  return line.entries.map((entry) => readNumber(entry, line));
}

function refuseTooLarge(entry, line) {
  if (Number(entry) <= LIMITS.largestCount) return;
  const why = `is too large. A count can be at most ${withCommas(LIMITS.largestCount)}.`;
  throw refusal(entry, line, why);
}

function refuseThousands(line) {
  const found = line.text.match(THOUSANDS)?.[0];
  if (!found) return;
  const groups = found.split(/\D/);
  const readings = [quoted(groups.join(""))];
  const couldBeSeveral = !groups.some((group) => group.startsWith("0"));
  if (couldBeSeveral) readings.push(quoted(groups.join(", ")));
  throw refusal(found, line, `could be one number or several. Write ${readings.join(" or ")}.`);
}

/** Where something else parts the counts, a lone comma between digits may be a decimal mark. */
function refuseDecimalComma(line, isOnlyLine) {
  const isJustThePair = isOnlyLine && line.entries.length === 2;
  const pair = line.text.split(/[\s;]+/).find((piece) => COMMA_PAIR.test(piece));
  if (!pair || isJustThePair) return;
  const why = "could be a fraction or two counts. For two, put a space after the comma.";
  throw refusal(pair, line, why);
}

/** The first of several lines that all hold a pair, or that are all CSV rows of one length. */
function firstOfEvenRows(lines) {
  const rows = lines.filter((line) => line.entries.length > 1);
  if (rows.length < 2) return undefined;
  const width = rows[0].entries.length;
  const areEven = rows.every((row) => row.entries.length === width);
  const areCsv = rows.every((row) => CSV_ROW.test(row.text.trim()));
  return areEven && (width === 2 || areCsv) ? rows[0] : undefined;
}

/** The places of the cells that hold something. Tabs and semicolons part a spreadsheet's cells. */
function filledColumns(line) {
  const cells = line.text.split(/[\t;]/);
  return [...cells.keys()].filter((column) => cells[column].trim() !== "");
}

/** The first line with an entry outside the column where the text starts. */
function firstInAnotherColumn(lines) {
  const [start] = filledColumns(lines[0]);
  return lines.find((line) => filledColumns(line).some((column) => column !== start));
}

/** A line such as “Number of birds 30 10 4” without its name. Any other line stays as it is. */
function withoutName(line) {
  const entries = [...line.text.matchAll(ENTRY)];
  // Below the counts, a spreadsheet's first cell is all name, even if it is “Birds in 2019”.
  const firstCellEnd = line.isFirst ? 0 : line.text.trimEnd().indexOf("\t");
  const amounts = entries.filter((entry) => entry.index >= firstCellEnd && AMOUNT.test(entry[0]));
  if (amounts.length < 2 || !LETTER.test(line.text.slice(0, amounts[0].index))) return line;
  const text = line.text.slice(amounts[0].index);
  return { ...line, text, entries: text.match(ENTRY), isFirst: false };
}

export const ascend = (counts) => counts.every((count, i) => i === 0 || count > counts[i - 1]);

/** Two lines without their names, if both have one or they are counts above their frequencies. */
function rowsAcross(lines) {
  if (lines.length !== 2) return undefined;
  const rows = lines.map(withoutName);
  const areNamed = rows.every((row, i) => row !== lines[i]);
  const [counts, freq] = rows.map((row) => row.entries.map(Number));
  // Two plain lines of two are a table down the page.
  const isTable = ascend(counts) && counts.length > 2 && freq.length === counts.length;
  return areNamed || isTable ? rows : undefined;
}

/** A line of pairs such as 1:13 2:6 as a line for each pair, or nothing if it holds more. */
function joinedPairs(line) {
  const holdsMore = line.text.replace(JOINED_PAIR, "").match(ENTRY);
  if (holdsMore) return undefined;
  return [...line.text.matchAll(JOINED_PAIR)].map(([text, ...entries]) => {
    return { ...line, text, entries };
  });
}

const squeezed = (line) => line.text.trim().replace(/\s+/g, " ");

function refuseTables(lines) {
  if (!rowsAcross(lines) && !lines.every(joinedPairs)) return;
  const why = `looks like part of a table. ${CHOOSE_TABLE} If not, give one count on each line.`;
  throw refusal(squeezed(lines[0]), lines[0], why);
}

function refuseColumns(lines) {
  if (lines.length < 2) return;
  const found = firstOfEvenRows(lines) ?? firstInAnotherColumn(lines);
  if (!found) return;
  const shown = squeezed(found);
  const orDecimal = COMMA_PAIR.test(shown) ? ", or a decimal comma" : "";
  const sentences = [
    `looks like more than one column${orDecimal}.`,
    "Give one count on each line, or all on one line.",
  ];
  if (lines.at(-1).entries.length <= 2) sentences.push(CHOOSE_TABLE);
  throw refusal(shown, found, sentences.join(" "));
}

function readList(lines) {
  refuseTables(lines);
  // Lines such as 1,250 and 3,400 are more likely one column than two, unless one is like 2,69.
  const hasPairs = lines.some((line) => PAIR_NOT_THOUSANDS.test(line.text.trim()));
  if (!hasPairs) lines.forEach(refuseThousands);
  refuseColumns(lines);
  return lines.flatMap((line) => {
    refuseThousands(line);
    refuseDecimalComma(line, lines.length === 1);
    const counts = readNumbers(line);
    for (const entry of line.entries) refuseTooLarge(entry, line);
    return counts.map((count) => [count, 1]);
  });
}

function canBeAList(lines) {
  try {
    readList(lines);
    return true;
  } catch (error) {
    if (error instanceof Unreadable) return false;
    throw error;
  }
}

function readAcross(rows) {
  rows.forEach(refuseThousands);
  const [counts, freq] = rows.map(readNumbers);
  const [top] = rows;
  if (freq.length !== counts.length) {
    const why = `has ${counts.length} numbers, and the row below has ${freq.length}.`;
    throw refusal(squeezed(top), top, `${why} Give each count one frequency.`);
  }
  if (!ascend(counts)) throw refusal(squeezed(top), top, `does not rise. ${SHAPES_OF_A_TABLE}`);
  refuseTooLarge(top.entries.at(-1), top);
  return counts.map((count, i) => [count, freq[i]]);
}

function readTable(lines) {
  const rows = rowsAcross(lines);
  if (rows) return readAcross(rows);
  // In 1,486 alone on its line, the comma parts a count from its frequency.
  for (const line of lines) if (line.entries.length > 2) refuseThousands(line);
  const lineOfCount = new Map();
  return lines.flatMap((line) => joinedPairs(line) ?? line).map((line) => {
    const [count, often] = readNumbers(line.entries.length > 2 ? withoutName(line) : line);
    if (line.entries.length !== 2) {
      const cure = canBeAList(lines) ? CHOOSE_LIST : SHAPES_OF_A_TABLE;
      throw refusal(squeezed(line), line, `is not a count followed by its frequency. ${cure}`);
    }
    if (lineOfCount.has(count)) {
      const why = `is also on line ${lineOfCount.get(count)}. A table gives each count once.`;
      throw refusal(line.entries[0], line, why);
    }
    lineOfCount.set(count, line.number);
    refuseTooLarge(line.entries[0], line);
    return [count, often];
  });
}

/** Whether a blank line or an empty cell comes just before the end of the text. */
function endIsSetOff(lines) {
  const last = lines.at(-1);
  const followsBlankLine = lines.length > 1 && last.number > lines.at(-2).number + 1;
  return followsBlankLine || EMPTY_CELL_BEFORE_LAST.test(last.text);
}

/** A last number that may be the total of the others, as in 1, 2, 3, a blank line, 6. */
function totalWarnings(amounts, lines, noun) {
  const last = amounts.at(-1);
  const others = amounts.slice(0, -1);
  const isTheirSum = last > 0 && last === sum(others) && !others.includes(last);
  const standsOut = others.length >= FEWEST_IN_A_TOTAL || endIsSetOff(lines);
  if (!isTheirSum || !standsOut) return [];
  return [
    `The last ${noun}, ${withCommas(last)}, is the sum of all those before it. ` +
      "It was read as data. If it is a total, delete it.",
  ];
}

/** Lines such as 1 34 2 and 2 51 0 may be one long list, or an id, an age and a count. */
function columnWarnings(lines) {
  const rows = lines.filter((line) => line.entries.length > 1);
  if (rows.length < 2) return [];
  return [
    "Several lines hold more than one number, and every number was read as a count. " +
      "If these are columns, paste only the column of counts. " +
      "To end this warning, give one count on each line, or all on one line.",
  ];
}

function listWarnings(pairs, lines) {
  const counts = pairs.map(([count]) => count);
  return [...columnWarnings(lines), ...totalWarnings(counts, lines, "count")];
}

/** The lines 1 2 and 30 5 are read down the page, but the counts may be the 1 and the 2. */
function acrossWarnings(pairs, lines) {
  const isSquare = lines.length === 2 && lines.every((line) => line.entries.length === 2);
  if (!isSquare || lines.some(joinedPairs)) return [];
  const [[first, beside], [below]] = pairs;
  if (beside !== first + 1 || below === first + 1) return [];
  return [
    "Each line was read as a count and its frequency. " +
      `If the counts are ${first} and ${beside}, give each a line of its own.`,
  ];
}

function tableWarnings(pairs, lines) {
  const freq = pairs.map(([, often]) => often);
  return [...acrossWarnings(pairs, lines), ...totalWarnings(freq, lines, "frequency")];
}

// The two formats. What `write` gives reads back as the same counts.

export const LIST = {
  name: "List of counts",
  hint: "Separate the counts by spaces, commas or line breaks.",
  read: readList,
  warnings: listWarnings,
  write: (runs) => runs.flatMap(([count, often]) => Array(often).fill(count)).join(" "),
};

export const TABLE = {
  name: "Frequency table",
  hint:
    "On each line, give a count and then how often it occurs. " +
    "Or give a row of counts above a row of frequencies.",
  read: readTable,
  warnings: tableWarnings,
  write: (runs) => runs.map(([count, often]) => `${count}\t${often}`).join("\n"),
};

function linesWithEntries(text) {
  const lines = [];
  text.split(/\r\n?|\n/).forEach((line, i) => {
    const entries = line.match(ENTRY);
    if (entries) lines.push({ text: line, number: i + 1, entries, isFirst: lines.length === 0 });
  });
  return lines;
}

/** Neighbours with the same count become one run, and a count that never comes is left out. */
function mergedRuns(pairs) {
  const runs = [];
  let size = 0;
  for (const [count, often] of pairs) {
    size += often;
    if (size > LIMITS.mostCounts) {
      const most = withCommas(LIMITS.mostCounts);
      throw new Unreadable(`This page takes up to ${most} counts. ${USE_THE_COMMAND}`);
    }
    const [lastCount, lastOften] = runs.at(-1) ?? [];
    if (count === lastCount) runs[runs.length - 1] = [count, lastOften + often];
    else if (often > 0) runs.push([count, often]);
  }
  return runs;
}

/** The empty lines and cells between the first entry and the last. */
function countBlanks(lines) {
  const linesSpanned = lines.at(-1).number - lines[0].number + 1;
  let blanks = linesSpanned - lines.length;
  for (const line of lines) blanks += line.text.trim().match(EMPTY_CELL)?.length ?? 0;
  return blanks;
}

/** The runs in a text, how many blanks lie among them, and any warnings. Throws `Unreadable`. */
export function readCounts(text, format) {
  if (text.length > LONGEST_TEXT) throw new Unreadable(`This text is too long. ${USE_THE_COMMAND}`);
  const lines = linesWithEntries(text);
  if (lines.length === 0) return { runs: [], blanks: 0, warnings: [] };
  const pairs = format.read(lines);
  return {
    runs: mergedRuns(pairs),
    blanks: countBlanks(lines),
    warnings: format.warnings(pairs, lines),
  };
}
