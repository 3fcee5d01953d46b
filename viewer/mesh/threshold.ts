/** The least persistence that the page shows. The slider sets it, and the diagram and the features follow. */
export class Threshold {
  least = 0;
  private readonly watchers: ((least: number) => void)[] = [];

  /** Calls `watcher` at once too. */
  watch(watcher: (least: number) => void): void {
    this.watchers.push(watcher);
    watcher(this.least);
  }

  set(least: number): void {
    this.least = least;
    for (const watcher of this.watchers) watcher(least);
  }
}
