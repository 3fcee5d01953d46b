/**
 * A sum mod 2 of numbers below `size`, which gives up its greatest term in a few steps. It is a bit for each number,
 * under levels in which a bit tells whether a word of the level below has any.
 */
export class BitTree {
  private readonly words: Int32Array;
  /** Where each level starts, from the bottom. The top one is a single word. */
  private readonly levels: Int32Array;

  constructor(size: number) {
    const starts = [0];
    let bits = size;
    do {
      bits = Math.max(1, Math.ceil(bits / 32));
      starts.push(starts[starts.length - 1] + bits);
    } while (bits > 1);
    this.words = new Int32Array(starts.pop() as number);
    this.levels = Int32Array.from(starts);
  }

  toggle(term: number): void {
    const { words, levels } = this;
    for (let level = 0, bit = term; level < levels.length; level++, bit >>= 5) {
      const at = levels[level] + (bit >> 5);
      const before = words[at];
      words[at] = before ^ (1 << bit);
      if (before !== 0 && words[at] !== 0) return;
    }
  }

  /** The greatest term, or −1 if the sum is zero. */
  greatest(): number {
    const { words, levels } = this;
    if (words[words.length - 1] === 0) return -1;
    let bit = 0;
    for (let level = levels.length - 1; level >= 0; level--) {
      bit = (bit << 5) + 31 - Math.clz32(words[levels[level] + bit]);
    }
    return bit;
  }

  /** Removes the greatest term and returns it, or −1. */
  pop(): number {
    const term = this.greatest();
    if (term >= 0) this.toggle(term);
    return term;
  }
}
