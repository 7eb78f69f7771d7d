import { belief, type Belief } from './newton.js';
import { AT, type Structure } from './reward-covariance.js';

/** Weak beliefs about the parameters, for values of unit spread on axes of unit width. */
export function defaultBeliefs({ dimension }: Structure): Belief[] {
  const beliefs: Belief[] = [];
  beliefs[AT.lasting] = belief(1, 0.7, 0.02, 100);
  beliefs[AT.noise] = belief(0.1, 1.5, 1e-3, 100);
  beliefs[AT.length] = belief(0.18 * Math.sqrt(dimension), 0.7, 0.004, 10);
  for (let axis = 0; axis < dimension; axis++) beliefs.push(belief(1, 0.4, 0.05, 30));
  return beliefs;
}
