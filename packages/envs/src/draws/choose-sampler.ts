import { InputError, markovLine, withVariance, type Kernel, type Random, type Space } from '#core';
import { MOST_FACTORED_ARMS, factorSampler, interpolatingSampler } from './factor.js';
import { lineSampler } from './line-sampler.js';
import { normals, type Sampler } from './sampler.js';
import { waveSampler } from './waves.js';

function shared(create: () => Sampler): () => Sampler {
  let sampler: Sampler | undefined;
  return () => (sampler ??= create());
}

/** Picks the most exact way to draw that the space's size allows. The result is called once an episode. */
export function chooseSampler(owner: string, space: Space, scaled: Kernel): (random: Random) => Sampler {
  const kernel = withVariance(scaled, 1);
  const { spec } = kernel;
  if (space.kind === 'box') {
    if (spec?.family === 'independent') throw new InputError(`${owner}: an independent kernel needs arms, got a box`);
    return spec ? (random) => waveSampler(space, spec, random) : shared(() => interpolatingSampler(space, kernel));
  }
  if (spec?.family === 'independent') return () => ({ draw: (random) => normals(space.size, random) });
  const line = markovLine(space, kernel);
  if (line) return shared(() => lineSampler(line, space.size));
  if (space.size <= MOST_FACTORED_ARMS) return shared(() => factorSampler(space, kernel));
  if (!spec)
    throw new InputError(`${owner}: a custom kernel needs at most ${MOST_FACTORED_ARMS} arms, got ${space.size}`);
  return (random) => {
    const { draw, evaluate } = waveSampler(space, spec, random);
    return {
      draw(stream: Random): Float64Array {
        const weights = draw(stream);
        return Float64Array.from({ length: space.size }, (_, arm) => evaluate(weights, space.point(arm)));
      },
    };
  };
}
