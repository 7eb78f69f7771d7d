// Hand-written because the library with a correct t quantile brings 223 packages.

/** P(|T| ≤ t) for whole degrees of freedom, by the finite series in θ = atan(t/√ν). */
function centralProbability(t: number, degrees: number): number {
  const angle = Math.atan(t / Math.sqrt(degrees));
  const odd = degrees % 2 === 1;
  let sum = 0;
  for (let k = odd ? 3 : 2, term = odd ? Math.cos(angle) : 1; k <= degrees; k += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (k - 1)) / k;
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

const NORMAL_975 = 1.959963984540054;

/** The t within which Student's law has this share of its mass: by default, its 97.5% quantile. */
export function studentCritical(degrees: number, coverage: number = 0.95): number {
  if (degrees > 1000 && coverage === 0.95) return NORMAL_975 + (NORMAL_975 ** 3 + NORMAL_975) / (4 * degrees);
  let [low, high] = [0, 1 / (1 - coverage)];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, degrees) < coverage) low = middle;
    else high = middle;
  }
  return low;
}
