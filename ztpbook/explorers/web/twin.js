// All the arithmetic that a page does by itself. Each function is the twin of one in the package,
// and tests/browser/test_twin.py holds it to that one. A table is `{ values, freq }`, ascending.

import {
  MOST_BARS,
  NODES,
  NUMERATOR,
  NUMERATOR_SLOPE,
  REACH,
  SERIES_BELOW,
  TEST,
  WEIGHTS,
} from "python";

const { abs, ceil, cos, exp, expm1, floor, hypot, imul, log, log1p, max, min, sqrt, PI } = Math;

// What Python takes from NumPy and SciPy

// A series ends when its terms fall below this share of its sum.
const NEGLIGIBLE_TERM = 1e-17;
const BESSEL_ASYMPTOTIC_ABOVE = 25;
const STIRLING_FROM = 20;

export function sum(terms) {
  return terms.reduce((total, term) => total + term, 0);
}

function gcd(a, b) {
  return b === 0 ? a : gcd(b, a % b);
}

/** The constant comes first among the coefficients. */
function polynomial(coefficients, x) {
  let value = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) value = value * x + coefficients[i];
  return value;
}

/** log(1 + exp(x)), which does not overflow. */
function log1pExp(x) {
  return max(x, 0) + log1p(exp(-abs(x)));
}

function besselByPowerSeries(order, x) {
  let term = order === 0 ? exp(-x) : (exp(-x) * x) / 2;
  let total = term;
  for (let i = 1; term > NEGLIGIBLE_TERM * total; i++) {
    term *= (x * x) / (4 * i * (i + order));
    total += term;
  }
  return total;
}

function besselByAsymptoticSeries(order, x) {
  let term = 1 / sqrt(2 * PI * x);
  let total = term;
  for (let i = 1; abs(term) > NEGLIGIBLE_TERM * total; i++) {
    term *= ((2 * i - 1) ** 2 - 4 * order ** 2) / (8 * i * x);
    total += term;
  }
  return total;
}

/** exp(−x) I(x), for the modified Bessel function of order 0 or 1. */
function scaledBessel(order, x) {
  if (x > BESSEL_ASYMPTOTIC_ABOVE) return besselByAsymptoticSeries(order, x);
  return besselByPowerSeries(order, x);
}

function logGamma(x) {
  if (x < STIRLING_FROM) return logGamma(x + 1) - log(x);
  const stirling = polynomial([1 / 12, -1 / 360, 1 / 1260, -1 / 1680], 1 / (x * x)) / x;
  return (x - 0.5) * log(x) - x + log(2 * PI) / 2 + stirling;
}

/** By the power series of the incomplete gamma function. */
function chiSquaredCdf(degrees, statistic) {
  const a = degrees / 2;
  const x = max(statistic, 0) / 2;
  const isFarInTheTail = x > a + 12 * sqrt(a) + 50; // There the series could overflow.
  if (isFarInTheTail) return 1;
  let term = 1;
  let total = 0;
  for (let i = 1; term > NEGLIGIBLE_TERM * total; i++) {
    total += term;
    term *= x / (a + i);
  }
  return min(1, total * exp(a * log(x) - x - logGamma(a + 1)));
}

/** Student's t: a table for few degrees of freedom, and a series in their reciprocal beyond. */
export function studentT({ table, series }, degrees) {
  return degrees <= table.length ? table[degrees - 1] : polynomial(series, 1 / degrees);
}

// The law: _model/law.py

const BERNOULLI_SERIES_BELOW = 0.1;
const NEWTON_STEPS = 4;
// A count is left out if it is rarer than the mode by this factor.
const NEGLIGIBLE_WEIGHT = 1e-15;

/** E(X) − 1. Near λ = 0 the subtraction cancels, so the Bernoulli series takes over. */
function meanExcess(lam) {
  if (lam >= BERNOULLI_SERIES_BELOW) return lam / -expm1(-lam) - 1;
  return lam / 2 + polynomial([0, 1 / 12, -1 / 720, 1 / 30240, -1 / 1209600], lam * lam);
}

function variance(lam) {
  const excess = meanExcess(lam);
  return -(1 + excess) * expm1(log1p(excess) - lam);
}

/** Inverts `meanExcess`, whose slope is Var(X)/λ. */
function lamFromExcess(excess) {
  if (excess === 0) return 0;
  let lam = min(2 * excess, 1 + excess);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    lam -= (lam * (meanExcess(lam) - excess)) / variance(lam);
  }
  return lam;
}

/** The counts that are not too rare to matter, and their probabilities. */
function bulk(lam) {
  // Each weight is P(X = j) / P(X = mode), found from its neighbour's.
  const mode = max(1, floor(lam));
  const below = [];
  for (let j = mode - 1, weight = mode / lam; j >= 1 && weight > NEGLIGIBLE_WEIGHT; j--) {
    below.push(weight);
    weight *= j / lam;
  }
  const fromMode = [];
  for (let j = mode, weight = 1; weight > NEGLIGIBLE_WEIGHT; j++) {
    fromMode.push(weight);
    weight *= lam / (j + 1);
  }
  const first = mode - below.length;
  const weights = below.reverse().concat(fromMode);
  const total = sum(weights);
  return {
    values: Float64Array.from(weights, (_, i) => first + i),
    probs: Float64Array.from(weights, (weight) => weight / total),
  };
}

// G and the bias: _model/population.py

export function populationGini(lam) {
  if (lam === 0) return 0;
  if (lam < SERIES_BELOW) return polynomial(NUMERATOR, lam) / -expm1(-lam);
  return (scaledBessel(0, 2 * lam) + scaledBessel(1, 2 * lam) - exp(-lam)) / -expm1(-lam);
}

/** G′(λ)(1 − exp(−λ)): the integrand of the bias. */
function scaledSlope(lam) {
  const numeratorSlope =
    lam < SERIES_BELOW
      ? polynomial(NUMERATOR_SLOPE, lam)
      : exp(-lam) - scaledBessel(1, 2 * lam) / lam;
  return numeratorSlope - populationGini(lam) * exp(-lam);
}

/** E(Ĝ) − G, by a Gauss–Laguerre rule. */
export function giniBias(lam, n) {
  if (lam === 0) return 0;
  const logExpm1 = lam + log(-expm1(-lam));
  const terms = NODES.map((node, i) => WEIGHTS[i] * scaledSlope(log1pExp(logExpm1 - node / n)));
  return -sum(terms) / n;
}

export function expectedGini(lam, n) {
  return populationGini(lam) + giniBias(lam, n);
}

// Tables and estimators: _estimation/table.py and estimators.py

/** A table from pairs of a count and a frequency, in any order. */
export function tabulate(pairs) {
  const tally = new Map();
  for (const [value, often] of pairs) tally.set(value, (tally.get(value) ?? 0) + often);
  const values = [...tally.keys()].sort((a, b) => a - b);
  return { values, freq: values.map((value) => tally.get(value)) };
}

/** The table without its zeros. */
export function positive({ values, freq }) {
  if (values[0] !== 0) return { values, freq };
  return { values: values.slice(1), freq: freq.slice(1) };
}

/** The size and total of a table, and the summed distance over its pairs. */
function tableSums(values, freq) {
  let n = 0;
  let total = 0;
  let distance = 0;
  for (let i = 0; i < values.length; i++) {
    // So far, n and total are those of the smaller counts.
    distance += freq[i] * (values[i] * n - total);
    n += freq[i];
    total += freq[i] * values[i];
  }
  return { n, total, distance };
}

/** The estimates from positive counts. Samples of one size may share `fitsByTotal`, a cache. */
export function estimates({ values, freq }, fitsByTotal = new Map()) {
  const { n, total, distance } = tableSums(values, freq);
  if (!fitsByTotal.has(total)) {
    const lam = lamFromExcess((total - n) / n);
    fitsByTotal.set(total, { lam, bias: giniBias(lam, n) });
  }
  const { lam, bias } = fitsByTotal.get(total);
  const standard = distance / ((n - 1) * total);
  return { n, mean: total / n, lam, standard, correction: -bias, corrected: standard - bias };
}

// Random numbers. The streams are not NumPy's, so these twins agree only in law.

const MIXING_ROUNDS = 15;
// Up to this many trials, a binomial variate is drawn trial by trial.
const FEW_TRIALS = 40;
const GUIDE_SIZE = 256;
// With more counts than this for each possible value, a sample is drawn value by value.
const MANY_FOR_EACH_VALUE = 50;

/** Uniform numbers in (0, 1) from the generator sfc32, seeded by any few numbers. */
function uniformStream(...keys) {
  // Three words and a counter. The array keeps each to 32 bits.
  const state = Int32Array.of(0, 0, 0, 1);

  function uniform() {
    const word = (state[0] + state[1] + state[3]) >>> 0;
    const rotated = (state[2] << 21) | (state[2] >>> 11);
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = imul(state[2], 9);
    state[2] = rotated + word;
    state[3] += 1;
    return (word + 0.5) / 2 ** 32;
  }

  const bitsOfKeys = new Int32Array(Float64Array.from(keys).buffer);
  for (const word of bitsOfKeys) {
    state[0] ^= word;
    for (let round = 0; round < MIXING_ROUNDS; round++) uniform();
  }
  return uniform;
}

/** By Box and Muller's method. */
function drawNormal(uniform) {
  return sqrt(-2 * log(uniform())) * cos(2 * PI * uniform());
}

/** By Marsaglia and Tsang's method, for a shape of 1 or more. */
function drawGamma(shape, uniform) {
  const d = shape - 1 / 3;
  while (true) {
    const z = drawNormal(uniform);
    const root = 1 + z / sqrt(9 * d);
    const v = root * root * root;
    const isAccepted = v > 0 && log(uniform()) < (z * z) / 2 + d * (1 - v + log(v));
    if (isAccepted) return d * v;
  }
}

function drawBeta(a, b, uniform) {
  const first = drawGamma(a, uniform);
  return first / (first + drawGamma(b, uniform));
}

/** How many of n uniform numbers fall below p. Drawing their median settles half of them. */
function drawBinomial(n, p, uniform) {
  let hits = 0;
  while (n > FEW_TRIALS) {
    const rank = floor(n / 2);
    const median = drawBeta(rank, n + 1 - rank, uniform);
    if (median < p) {
      hits += rank;
      n -= rank;
      p = (p - median) / (1 - median);
    } else {
      n = rank - 1;
      p /= median;
    }
  }
  for (let trial = 0; trial < n; trial++) {
    if (uniform() < p) hits += 1;
  }
  return hits;
}

/** A function that draws a ZTP sample of size n, each time into the same table. */
export function sampler(lam, n, seed) {
  const uniform = uniformStream(seed, lam, n);
  const { values, probs } = bulk(lam);
  const freq = new Float64Array(values.length);
  const table = { values, freq };
  // tails[i] is P(X ≥ values[i]).
  const tails = new Float64Array(values.length + 1);
  for (let i = values.length - 1; i >= 0; i--) tails[i] = tails[i + 1] + probs[i];
  // Where the search for a count may start, for each equal part of a uniform number's range.
  const guide = Int32Array.from({ length: GUIDE_SIZE }, (_, part) => {
    const firstWithin = tails.findIndex((tail) => tail <= (part + 1) / GUIDE_SIZE);
    return max(0, firstWithin - 1);
  });

  function drawCountByCount() {
    freq.fill(0);
    for (let drawn = 0; drawn < n; drawn++) {
      const u = uniform();
      let i = guide[floor(GUIDE_SIZE * u)];
      while (tails[i + 1] > u) i++;
      freq[i] += 1;
    }
    return table;
  }

  function drawValueByValue() {
    freq.fill(0);
    let left = n;
    for (let i = 0; left > 0; i++) {
      const often = drawBinomial(left, probs[i] / tails[i], uniform);
      freq[i] = often;
      left -= often;
    }
    return table;
  }

  return n > MANY_FOR_EACH_VALUE * values.length ? drawValueByValue : drawCountByCount;
}

// The study: _studies/simulation.py

/** A running mean, with its standard error, by Welford's method. */
class Average {
  count = 0;
  mean = 0;
  squares = 0;

  add(value) {
    const step = value - this.mean;
    this.count += 1;
    this.mean += step / this.count;
    this.squares += step * (value - this.mean);
  }

  get se() {
    return sqrt(this.squares / (this.count - 1) / this.count);
  }
}

/** One cell of the study. `extend` draws more samples, and `rows` gives the table of `simulate`. */
export function studyCell(lam, n, seed) {
  const draw = sampler(lam, n, seed);
  const gini = populationGini(lam);
  const fitsByTotal = new Map();
  const tallies = ["standard", "corrected"].map((estimator) => {
    return { estimator, errors: new Average(), squaredErrors: new Average() };
  });
  let count = 0;

  function extend(samples) {
    for (let i = 0; i < samples; i++) {
      const found = estimates(draw(), fitsByTotal);
      for (const { estimator, errors, squaredErrors } of tallies) {
        const error = found[estimator] - gini;
        errors.add(error);
        squaredErrors.add(error * error);
      }
    }
    count += samples;
  }

  function row({ estimator, errors, squaredErrors }) {
    return {
      lam,
      n,
      estimator,
      gini,
      bias: errors.mean,
      relative_bias: abs(errors.mean) / gini,
      mse: squaredErrors.mean,
      bias_se: errors.se,
      relative_bias_se: errors.se / gini,
      mse_se: squaredErrors.se,
    };
  }

  return { extend, rows: () => tallies.map(row), count: () => count };
}

// The test of the ZTP: _estimation/dispersion.py

// A fixed seed, so that the same counts always give the same p-value.
const BOOTSTRAP_SEED = 0;
const SAMPLES_BETWEEN_PAUSES = 20;
// Ratios that differ by less than this share are tied but for rounding.
const TIE = 1e-13;

/** The sample variance over that of the fitted ZTP. A sample of all ones fits, with ratio 1. */
function dispersionRatio({ values, freq }, variancesByTotal = new Map()) {
  const { n, total } = tableSums(values, freq);
  if (total === n) return 1;
  if (!variancesByTotal.has(total)) {
    variancesByTotal.set(total, variance(lamFromExcess((total - n) / n)));
  }
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += freq[i] * (values[i] - total / n) ** 2;
  return squares / (n - 1) / variancesByTotal.get(total);
}

function chiSquaredTail(ratio, lam, n) {
  const statistic = (n - 1) * ratio;
  // Counts are whole, so the sum of squares moves in steps of 2: allow half a step.
  const slack = 1 / lam;
  const lower = chiSquaredCdf(n - 1, statistic + slack);
  const upper = 1 - chiSquaredCdf(n - 1, statistic - slack);
  return min(lower, upper);
}

/** A job, which pauses as it simulates. Ties count towards both tails. */
function* simulatedTail(ratio, lam, n) {
  const draw = sampler(lam, n, BOOTSTRAP_SEED);
  const variancesByTotal = new Map();
  let below = 0;
  let above = 0;
  for (let drawn = 1; drawn <= TEST.replicates; drawn++) {
    const simulated = dispersionRatio(draw(), variancesByTotal);
    if (simulated <= ratio * (1 + TIE)) below += 1;
    if (simulated >= ratio * (1 - TIE)) above += 1;
    if (drawn % SAMPLES_BETWEEN_PAUSES === 0) yield;
  }
  return (min(below, above) + 1) / (TEST.replicates + 1);
}

/** A job that gives twice the smaller tail of the ratio's law. */
function* ratioPvalue(ratio, lam, n) {
  if (lam >= TEST.chiSquaredFrom) return min(1, 2 * chiSquaredTail(ratio, lam, n));
  const tail = yield* simulatedTail(ratio, lam, n);
  return min(1, 2 * tail);
}

/** The standard error of a p-value, which is twice a binomial share if it is simulated. */
export function simulationError(pvalue, lam) {
  if (lam >= TEST.chiSquaredFrom) return 0;
  const tail = pvalue / 2;
  return 2 * sqrt((tail * (1 - tail)) / TEST.replicates);
}

// The interval: _estimation/model_free.py

/** The standard error of `own`, by the delta method: how much each count moves it. */
function deltaMethodError({ values, freq }, n, total, own) {
  let smallerCounts = 0;
  let smallerTotal = 0;
  let squares = 0;
  values.forEach((value, i) => {
    const summedDistance = value * (2 * smallerCounts - n) + total - 2 * smallerTotal;
    squares += freq[i] * (summedDistance - own * (n * value + total)) ** 2;
    smallerCounts += freq[i];
    smallerTotal += freq[i] * value;
  });
  return sqrt(squares / (n * (n - 1))) / total;
}

/** Ĝ and its interval. The counts may include zeros. */
function modelFree(table, quantiles) {
  const { n, total, distance } = tableSums(table.values, table.freq);
  const estimate = distance / ((n - 1) * total);
  const own = (estimate * (n - 1)) / n; // The G of a population that is exactly like the sample.
  const error = deltaMethodError(table, n, total, own);

  // Tied counts can leave the error near 0, and a missed tail makes it too small.
  const unit = table.values.reduce(gcd);
  const below = unit / (n * unit + total);
  const above = (REACH * max(table.values.at(-1) - total / n, unit) * (1 - own)) / total;
  const t = studentT(quantiles, n - 1);
  const low = own - t * hypot(error, below);
  const high = estimate + t * hypot(error, above);
  return { estimate, interval: [max(low, 0), min(high, 1)] };
}

// One sample: _analysis/

// The chart of the fit reaches this far into each tail of the fitted law.
const TAIL_LEFT_OUT = 0.001;
const FEWEST_BARS = 3;

/** A key of `VERDICTS` in `advice.py`. */
function verdictOn({ values, freq }, pvalue, dispersion) {
  if (pvalue <= TEST.level) return dispersion > 1 ? "more" : "less";
  const aboveOne = sum(freq.filter((_, i) => values[i] > 1));
  const tooFewToTell = sum(freq) < TEST.fewCounts || aboveOne < TEST.fewAboveOne;
  return tooFewToTell ? "untested" : "stands";
}

/** A job that gives the figures of `analyze`. */
export function* analysis(sample, quantiles) {
  const table = positive(sample);
  const found = estimates(table);
  const dispersion = dispersionRatio(table);
  const pvalue = yield* ratioPvalue(dispersion, found.lam, found.n);
  const verdict = verdictOn(table, pvalue, dispersion);
  const withZeros = modelFree(sample, quantiles);
  return {
    ...found,
    zeros: sum(sample.freq) - found.n,
    dispersion,
    pvalue,
    fitRejected: pvalue <= TEST.level,
    verdict,
    recommended: TEST.methods[verdict],
    interval: modelFree(table, quantiles).interval,
    giniWithZeros: withZeros.estimate,
    intervalWithZeros: withZeros.interval,
  };
}

/** The first count at which the cumulative probability reaches `share`. */
function quantile({ values, probs }, share) {
  let reached = 0;
  for (let i = 0; i < values.length; i++) {
    reached += probs[i];
    if (reached >= share) return values[i];
  }
  return values.at(-1);
}

/** The frequencies of `Analysis.plot`: observed and fitted, in bins of `width` from `low` up. */
export function frequencies({ values, freq }, lam) {
  const law = bulk(lam);
  const low = min(values[0], quantile(law, TAIL_LEFT_OUT));
  const high = max(values.at(-1), quantile(law, 1 - TAIL_LEFT_OUT));
  const span = max(high - low + 1, FEWEST_BARS);
  const width = ceil(span / MOST_BARS);

  function binned(counts, weights) {
    const bins = Array(ceil(span / width)).fill(0);
    counts.forEach((count, i) => {
      const bin = floor((count - low) / width);
      if (0 <= bin && bin < bins.length) bins[bin] += weights[i];
    });
    return bins;
  }

  const n = sum(freq);
  const fitted = binned(law.values, law.probs).map((share) => n * share);
  return { low, width, observed: binned(values, freq), fitted };
}
