// Finding which sentence of a changed text is which sentence of the text before.

// How alike two sources must be, from 0 to 1, to count as one sentence that was changed.
const MIN_LIKENESS = 0.5;

/**
 * Returns, for each of the new sources, the index of an old one that is equal to it, or -1. No index is given twice.
 * The unchanged start and end of the text are matched first, so that a repeated sentence keeps its place.
 */
export function matchEqual(oldSources, newSources) {
  const matches = newSources.map(() => -1);
  let start = 0;
  let oldEnd = oldSources.length;
  let newEnd = newSources.length;
  while (start < oldEnd && start < newEnd && oldSources[start] === newSources[start]) {
    matches[start] = start;
    start += 1;
  }
  while (start < oldEnd && start < newEnd && oldSources[oldEnd - 1] === newSources[newEnd - 1]) {
    oldEnd -= 1;
    newEnd -= 1;
    matches[newEnd] = oldEnd;
  }

  const indicesBySource = new Map();
  for (let index = start; index < oldEnd; index += 1) {
    if (!indicesBySource.has(oldSources[index])) indicesBySource.set(oldSources[index], []);
    indicesBySource.get(oldSources[index]).push(index);
  }
  for (let index = start; index < newEnd; index += 1) {
    matches[index] = indicesBySource.get(newSources[index])?.shift() ?? -1;
  }
  return matches;
}

/** Returns [old index, new index] for the sources that are much alike. The most alike go first, and each only once. */
export function matchAlike(oldSources, newSources) {
  const newLetterPairs = newSources.map(letterPairs);
  const candidates = [];
  oldSources.map(letterPairs).forEach((oldPairs, oldIndex) => {
    newLetterPairs.forEach((newPairs, newIndex) => {
      const score = likeness(oldPairs, newPairs);
      if (score >= MIN_LIKENESS) candidates.push({ score, oldIndex, newIndex });
    });
  });
  candidates.sort((first, second) => second.score - first.score);

  const matches = new Map();
  const takenNewIndices = new Set();
  for (const { oldIndex, newIndex } of candidates) {
    if (matches.has(oldIndex) || takenNewIndices.has(newIndex)) continue;
    matches.set(oldIndex, newIndex);
    takenNewIndices.add(newIndex);
  }
  return [...matches];
}

/** Returns the set of every two characters in a row. Unlike words, these can be found in any script. */
function letterPairs(text) {
  const letters = [...text.toLowerCase()];
  return new Set(letters.map((letter, index) => letter + (letters[index + 1] ?? "")));
}

/** Returns Dice's coefficient of two sets: 1 if they are equal, and 0 if they share nothing. */
function likeness(first, second) {
  const shared = [...first].filter((item) => second.has(item)).length;
  return (2 * shared) / (first.size + second.size);
}
